--- Finds themes and packs by name or path, and loads theme files.
local ROOT = require("player-one.base.path").ROOT
local name_of = require("player-one.base.path").theme_name
local report = require("player-one.base.report")
local snapshot = require("player-one.base.snapshot")
local uv = require("player-one.base.compat").uv

local M = {}

local FOLDERS = { "themes/", "lua/player-one/themes/" }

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

local function installed_packs()
  return require("player-one.features.packs.installed")
end

---@return string[]
function M.names()
  local names = installed_packs().all()
  for _, folder in ipairs(FOLDERS) do
    for _, path in ipairs(vim.api.nvim_get_runtime_file(folder .. "*.lua", true)) do
      names[name_of(path)] = path
    end
  end
  names = vim.tbl_keys(names)
  table.sort(names)
  return names
end

---@param name string
---@return string?
local function lua_path_of(name)
  if name:lower():find("%.lua$") then
    return vim.fn.fnamemodify(name, ":p")
  elseif not name:find("^[%w_.%-\128-\255]+$") then
    return nil
  end
  return vim.api.nvim_get_runtime_file(FOLDERS[2] .. name .. ".lua", false)[1]
    or vim.api.nvim_get_runtime_file(FOLDERS[1] .. name .. ".lua", false)[1]
end

---@param name string
---@return boolean
local function is_path(name)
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
  elseif is_path(name) then
    local path = vim.fn.fnamemodify(name, ":p"):gsub("(.)[/\\]$", "%1")
    if uv.fs_stat(path) then
      return path, "pack"
    end
  end
  if name:find("[/\\]") then
    return nil
  end
  return installed_packs().locate(name_of(name)), "pack"
end

--- Makes a relative path absolute, so that it finds the same theme from any working folder. A name stays as it is.
---@param name string
---@return string
function M.absolute(name)
  -- A zip's name alone may be that of an installed pack.
  local is_local_pack = is_path(name) and uv.fs_stat(vim.fn.fnamemodify(name, ":p")) ~= nil
  if is_local_pack or name:lower():find("%.lua$") then
    return vim.fn.fnamemodify(name, ":p:~")
  end
  return name
end

--- The error for a name that `locate` does not find.
---@param name string
---@return string
function M.not_found_error(name)
  if is_path(name) then
    return name .. ": no such file or folder"
  end
  local names = M.names()
  local hint = report.suggest(name, names)
  if vim.fn.isdirectory(name) == 1 then
    hint = ('; for the folder, write "./%s"'):format(name)
  elseif hint == "" then
    hint = "; the themes are " .. table.concat(names, ", ")
  end
  return "unknown theme " .. report.show(name) .. hint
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
