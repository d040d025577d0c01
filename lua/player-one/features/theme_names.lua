--- Lists the names of themes and packs, for completion and for the message about a name that is not among them.
local find = require("player-one.theme.find")
local installed_packs = require("player-one.features.packs.installed")
local name_of = require("player-one.base.path").theme_name
local report = require("player-one.base.report")

local M = {}

---@return string[]
function M.list()
  local names = installed_packs.all()
  for _, folder in ipairs(find.FOLDERS) do
    for _, path in ipairs(vim.api.nvim_get_runtime_file(folder .. "*.lua", true)) do
      names[name_of(path)] = path
    end
  end
  names = vim.tbl_keys(names)
  table.sort(names)
  return names
end

--- The error for a name that `find.locate` does not find.
---@param name string
---@return string
function M.not_found_error(name)
  if find.is_path(name) then
    return name .. ": no such file or folder"
  end
  local names = M.list()
  local hint = report.suggest(name, names)
  if vim.fn.isdirectory(name) == 1 then
    hint = ('; for the folder, write "./%s"'):format(name)
  elseif hint == "" then
    hint = "; the themes are " .. table.concat(names, ", ")
  end
  return "unknown theme " .. report.show(name) .. hint
end

return M
