--- Keeps an open editor on one version of the plugin through an update. Some modules and the built-in themes are
--- loaded on first use, so the source of all that is not loaded yet is read into memory soon after start-up.
local ROOT = require("player-one.base.path").ROOT
local files = require("player-one.base.files")
local list = require("player-one.base.path").list

local M = {}

--- Delays the reads, so that they do not slow start-up.
local DELAY_MS = 50

local state = {
  is_taken = false,
  --- The text of each file that has been read, by its path.
  ---@type table<string, string>
  sources = {},
}

--- Like `loadfile`, but prefers the snapshot, and throws on failure.
---@param path string
---@return function
function M.load(path)
  -- After `:Lazy reload` has unloaded the plugin, the user wants the new files.
  local is_unloaded = package.loaded["player-one.base.snapshot"] ~= M
  if is_unloaded or not state.sources[path] then
    return assert(loadfile(path))
  end
  return assert(loadstring(state.sources[path], "@" .. path))
end

--- Every Lua file in a folder and its subfolders.
---@param folder string
---@return string[]
local function lua_files(folder)
  local paths = {}
  for _, name in ipairs(list(folder)) do
    local path = folder .. "/" .. name
    vim.list_extend(paths, vim.endswith(name, ".lua") and { path } or lua_files(path))
  end
  return paths
end

local function read_sources()
  for _, path in ipairs(lua_files(ROOT .. "/themes")) do
    state.sources[path] = files.read(path)
  end
  for _, path in ipairs(lua_files(ROOT .. "/lua")) do
    local module = path:sub(#ROOT + #"/lua/" + 1):gsub("%.lua$", ""):gsub("/init$", ""):gsub("/", ".")
    if not package.loaded[module] then
      state.sources[path] = files.read(path)
      package.preload[module] = function()
        package.preload[module] = nil
        return M.load(path)(module)
      end
    end
  end
end

function M.take()
  if not state.is_taken then
    state.is_taken = true
    vim.defer_fn(read_sources, DELAY_MS)
  end
end

return M
