--- Checks that Node is usable, and finds its executable.
local ROOT = require("player-one.base.path").ROOT

local M = {}

--- The exit code with which the host and the build script report that Node is too old.
local OLD_NODE = 86
local FIND_TIMEOUT_MS = 3000

--- NODE_OPTIONS is meant for the user's project. The host opens no TLS connection, and Node takes 100 ms to read extra
--- certificates.
M.ENVIRONMENT = { NODE_OPTIONS = "", NODE_EXTRA_CA_CERTS = "" }

---@type string?
local real_executable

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

--- On Windows, `node` may be the shim of a version manager such as Volta or mise. The host is a detached job without a
--- console, so the Node that the shim starts would open a console window.
---@param on_found fun(executable: string) elsewhere, it is called at once
function M.find(on_found)
  if vim.fn.has("win32") == 0 then
    return on_found("node")
  elseif real_executable and vim.fn.executable(real_executable) == 1 then
    return on_found(real_executable)
  end
  local path = ""
  local ok, job = pcall(vim.fn.jobstart, { "node", "-e", "process.stdout.write(process.execPath)" }, {
    cwd = ROOT,
    env = M.ENVIRONMENT,
    on_stdout = function(_, lines)
      path = path .. table.concat(lines)
    end,
    on_exit = function()
      real_executable = vim.fn.executable(path) == 1 and path or "node"
      on_found(real_executable)
    end,
  })
  if not ok or job <= 0 then
    return on_found("node")
  end
  vim.defer_fn(function()
    vim.fn.jobstop(job)
  end, FIND_TIMEOUT_MS)
end

return M
