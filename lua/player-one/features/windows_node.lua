--- Finds Node's real executable on Windows, where `node` may be the shim of a version manager such as Volta or mise.
--- The host is a detached job without a console, so the Node that the shim starts would open a console window.
local ROOT = require("player-one.base.path").ROOT
local node = require("player-one.host.node")

local M = {}

local FIND_TIMEOUT_MS = 3000

---@type string?
local real_executable

---@param on_found fun(executable: string)
function M.find(on_found)
  if real_executable and vim.fn.executable(real_executable) == 1 then
    return on_found(real_executable)
  end
  local path = ""
  local ok, job = pcall(vim.fn.jobstart, { "node", "-e", "process.stdout.write(process.execPath)" }, {
    cwd = ROOT,
    env = node.ENVIRONMENT,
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
