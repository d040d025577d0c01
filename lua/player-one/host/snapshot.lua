--- Keeps the text of the shim's modules that are not loaded yet. Most load at their first use, and an update would
--- otherwise give an open editor parts of two versions.
local builds = require("player-one.host.builds")
local uv = require("player-one.base.compat").uv

local M = {}

local NAME = "player-one.host.snapshot"
--- Until then, the editor has better things to do.
local DELAY_MS = 50

local is_taken = false

---@param name string
---@param path string
---@param text string
local function keep(name, path, text)
  package.preload[name] = function()
    package.preload[name] = nil
    -- Whoever has unloaded the plugin, as `:Lazy reload` does, wants the new files.
    if package.loaded[NAME] ~= M then
      return assert(loadfile(path))(name)
    end
    return assert(loadstring(text, "@" .. path))(name)
  end
end

---@param name string
---@param path string
local function read_module(name, path)
  if package.loaded[name] then
    return
  end
  uv.fs_open(path, "r", 0, function(_, file)
    if not file then
      return
    end
    local stat = uv.fs_fstat(file)
    uv.fs_read(file, stat and stat.size or 0, 0, function(_, text)
      uv.fs_close(file)
      if text and text ~= "" then
        keep(name, path, text)
      end
    end)
  end)
end

--- Reads in the background, so that a slow disk holds up no key.
---@param name string
---@param path string
local function read_folder(name, path)
  uv.fs_scandir(path, function(_, folder)
    if not folder then
      return
    end
    for entry in uv.fs_scandir_next, folder do
      local module = entry:match("^(.*)%.lua$")
      if module == "init" then
        read_module(name, path .. "/" .. entry)
      elseif module then
        read_module(name .. "." .. module, path .. "/" .. entry)
      else
        read_folder(name .. "." .. entry, path .. "/" .. entry)
      end
    end
  end)
end

function M.take()
  if is_taken then
    return
  end
  is_taken = true
  vim.defer_fn(function()
    read_folder("player-one", builds.root .. "/lua/player-one")
  end, DELAY_MS)
end

return M
