--- The themes that come with the plugin.
local M = {}

local ROOT = debug.getinfo(1, "S").source:match("^@(.*)lua[/\\]player%-one[/\\]")

---@param name string
---@return string
local function path_of(name)
  return ROOT .. "themes/" .. name .. ".lua"
end

---@param name any
---@return boolean
function M.exists(name)
  return type(name) == "string" and name:find("^%l+$") ~= nil and vim.fn.filereadable(path_of(name)) == 1
end

---@param name string one that exists
---@return PlayerOne.Theme
function M.load(name)
  return assert(loadfile(path_of(name)))()
end

return M
