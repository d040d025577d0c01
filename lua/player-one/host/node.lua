--- Checks that Node is usable.
local M = {}

--- The exit code with which the host and the build script report that Node is too old.
local OLD_NODE = 86

--- NODE_OPTIONS is meant for the user's project. The host opens no TLS connection, and Node takes 100 ms to read extra
--- certificates.
M.ENVIRONMENT = { NODE_OPTIONS = "", NODE_EXTRA_CA_CERTS = "" }

--- Why Node cannot be used, if it cannot.
---@param exit_code? integer
---@return string?
function M.problem(exit_code)
  local what
  if exit_code == OLD_NODE then
    what = "this Node.js is too old"
  elseif vim.fn.executable("node") == 0 then
    what = "Node.js was not found"
  else
    return nil
  end
  return what .. "; install Node.js 20 or later with npm (https://nodejs.org), then run :PlayerOne restart"
end

return M
