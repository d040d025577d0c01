--- For an editor that has been open since version 1.0.0, and would load the rest of its Lua from an update's files.
--- It runs among that version's modules, and so requires none.
local M = {}

local COMMIT = "2e122f2"
local ROOT = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h:h")

---@return string? output
local function git(...)
  if vim.fn.executable("git") == 0 then
    return nil
  end
  local output = vim.fn.system({ "git", "-C", ROOT, ... })
  if vim.v.shell_error == 0 then
    return output
  end
end

---@return boolean
function M.is_loaded()
  local config = package.loaded["player-one.config"]
  return type(config) == "table" and rawget(config, "apply") ~= nil
end

--- One of that version's files, if the clone's history has it.
---@param path string
---@return function?
function M.load(path)
  local text = git("cat-file", "blob", COMMIT .. ":" .. path)
  return text and loadstring(text, "@" .. ROOT .. "/" .. path)
end

--- Has `require` take that version's remaining modules from there.
function M.preload()
  local paths = git("ls-tree", "-r", "--name-only", COMMIT, "lua") or ""
  for path, module in paths:gmatch("(lua/(%S+)%.lua)") do
    local name = module:gsub("/init$", ""):gsub("/", ".")
    if not package.loaded[name] and not package.preload[name] then
      package.preload[name] = M.load(path)
    end
  end
end

return M
