--- Finds themes and packs by name or path, and loads theme files.
local ROOT = require("player-one.base.path").ROOT
local name_of = require("player-one.base.path").theme_name
local snapshot = require("player-one.base.snapshot")
local uv = require("player-one.base.compat").uv

local M = {}

M.FOLDERS = { "themes/", "lua/player-one/themes/" }

---@param name string
---@return string
local function builtin_path(name)
  return ("%s/themes/%s.lua"):format(ROOT, name)
end

---@param name string
---@return boolean
function M.is_builtin(name)
  return name:find("^%l+$") ~= nil and vim.fn.filereadable(builtin_path(name)) == 1
end

---@param name string
---@return PlayerOne.Theme
function M.load_builtin(name)
  return snapshot.load(builtin_path(name))()
end

---@param name string
---@return string?
local function lua_path_of(name)
  if name:lower():find("%.lua$") then
    return vim.fn.fnamemodify(name, ":p")
  elseif not name:find("^[%w_.%-\128-\255]+$") then
    return nil
  end
  return vim.api.nvim_get_runtime_file(M.FOLDERS[2] .. name .. ".lua", false)[1]
    or vim.api.nvim_get_runtime_file(M.FOLDERS[1] .. name .. ".lua", false)[1]
end

---@param name string
---@return boolean
function M.is_path(name)
  return name:find("[/\\]") ~= nil or name:lower():find("%.zip$") ~= nil
end

--- Finds a theme file or a pack. A plain name is never looked up in the working folder. For a pack that only a desktop
--- may have, the result is its name.
---@param name string
---@return string? path, "lua"|"pack"|nil kind
function M.locate(name)
  local lua_path = lua_path_of(name)
  if lua_path then
    return lua_path, "lua"
  elseif M.is_path(name) then
    local path = vim.fn.fnamemodify(name, ":p"):gsub("(.)[/\\]$", "%1")
    if uv.fs_stat(path) then
      return path, "pack"
    end
  end
  if name:find("[/\\]") then
    return nil
  end
  return require("player-one.features.packs.installed").locate(name_of(name)), "pack"
end

--- Makes a relative path absolute, so that it finds the same theme from any working folder. A name stays as it is.
---@param name string
---@return string
function M.absolute(name)
  -- A zip's name alone may be that of an installed pack.
  local is_local_pack = M.is_path(name) and uv.fs_stat(vim.fn.fnamemodify(name, ":p")) ~= nil
  if is_local_pack or name:lower():find("%.lua$") then
    return vim.fn.fnamemodify(name, ":p:~")
  end
  return name
end

--- Runs a theme file.
---@param path string
---@return PlayerOne.Theme? theme, string? err
function M.load_file(path)
  local chunk, err = loadfile(path)
  if not chunk then
    return nil, ("%s (expected a Lua file in UTF-8)"):format(err)
  end
  local ok, theme = pcall(chunk)
  if not ok then
    return nil, tostring(theme)
  elseif type(theme) ~= "table" then
    return nil, path .. " does not return a table"
  end
  return theme
end

return M
