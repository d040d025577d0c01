--- Finds the plugin's folder, makes paths absolute, and extracts a program's name from its path.
local uv = require("player-one.base.compat").uv

local M = {}

local IS_WINDOWS = vim.fn.has("win32") == 1

--- The plugin's folder.
M.ROOT = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h:h")

--- Makes a relative path absolute, because the host has another working folder. Any other value is returned unchanged:
--- the host expands `~` and reports invalid paths.
---@param path any
---@param folder? string by default, the working folder
---@return any
function M.absolute(path, folder)
  if type(path) ~= "string" or path == "" then
    return path
  end
  local is_windows_root = IS_WINDOWS and (path:find("^\\") or path:find("^%a:"))
  if is_windows_root or path:find("^/") or path:find("^~[/\\]") then
    return path
  end
  return (folder or uv.cwd() or ".") .. "/" .. path
end

--- A program's name in lower case, without its folder or `.exe`.
---@param path string
---@return string
function M.program_name(path)
  return (path:lower():gsub(".*[/\\]", ""):gsub("%.exe$", ""))
end

return M
