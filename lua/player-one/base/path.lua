--- The plugin's folders, and helpers for paths.
local uv = require("player-one.base.compat").uv

local M = {}

local IS_WINDOWS = vim.fn.has("win32") == 1

--- The plugin's folder.
M.ROOT = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h:h")

--- A path in the plugin's part of one of Neovim's standard folders.
---@param folder "data"|"cache"
---@param name string
---@return string
function M.standard(folder, name)
  return ("%s/player-one/%s"):format(vim.fn.stdpath(folder), name)
end

--- Where `:PlayerOne keep` stores the settings.
---@return string
function M.kept_file()
  return M.standard("data", "kept.json")
end

--- The program of this Neovim. An AppImage's own is gone when it exits.
---@return string
function M.neovim()
  local is_in_image = vim.env.APPIMAGE and vim.startswith(vim.v.progpath, vim.env.APPDIR or "?")
  return is_in_image and vim.env.APPIMAGE or vim.v.progpath
end

--- The names in a folder. Empty if there is no such folder.
---@param folder string
---@return string[]
function M.list(folder)
  local names, listing = {}, uv.fs_scandir(folder)
  if listing then
    for name in uv.fs_scandir_next, listing do
      table.insert(names, name)
    end
  end
  return names
end

--- Creates an empty file and its folder. A failure is ignored.
---@param path string
function M.touch(path)
  pcall(vim.fn.mkdir, vim.fn.fnamemodify(path, ":h"), "p")
  pcall(vim.fn.writefile, {}, path)
end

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

--- A theme's name in `theme_config`, given its name or its path.
---@param given string
---@return string
function M.theme_name(given)
  local path = given:gsub("[/\\]+$", ""):gsub("[/\\][^/\\]*%.[jJ][sS][oO][nN]$", "")
  return (path:gsub(".*[/\\]", ""):gsub("%.[lL][uU][aA]$", ""):gsub("%.[zZ][iI][pP]$", ""))
end

--- A program's name in lower case, without its folder or `.exe`.
---@param path string
---@return string
function M.program_name(path)
  return (path:lower():gsub(".*[/\\]", ""):gsub("%.exe$", ""))
end

return M
