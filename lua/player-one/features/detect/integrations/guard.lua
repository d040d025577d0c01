--- Runs the integrations' code. A change in another plugin must not break the editor, so an error is only recorded.
local log = require("player-one.base.log")

local M = {}

--- The first error of each integration, by the name of its file.
---@type table<string, string>
M.failures = {}

---@type table<function, boolean>
local wrappers = setmetatable({}, { __mode = "k" })

---@param file string
---@param callback function
---@param ... any its arguments
---@return any result nil after a failure
function M.call(file, callback, ...)
  local ok, result = pcall(callback, ...)
  if ok then
    return result
  elseif not M.failures[file] then
    M.failures[file] = tostring(result)
    log.add(("%s: %s"):format(file, M.failures[file]))
  end
end

--- The listener returns nothing, because some plugins remove one that returns a value.
---@param file string
---@param callback function
---@return function
function M.listener(file, callback)
  return function(...)
    M.call(file, callback, ...)
  end
end

--- Calls `callback` before each call of a plugin's function, with the same arguments. A function is wrapped only once.
---@param file string
---@param owner? table
---@param name string
---@param callback function
function M.listen_before(file, owner, name, callback)
  if not owner or wrappers[owner[name]] then
    return
  end
  local original = assert(owner[name], ("it has no %s()"):format(name))
  owner[name] = function(...)
    M.call(file, callback, ...)
    return original(...)
  end
  wrappers[owner[name]] = true
end

return M
