--- Reports what the hooks of a coding agent send through Neovim's server.
local report = require("player-one.base.report")
local reporter = require("player-one.features.detect.reporter")

local M = {}

local SIGNALS = { "assistant_done", "attention", "command_failure" }

local has_reported = false

---@param signal "assistant_done"|"attention"|"command_failure"
---@return boolean ok, string? message
function M.report(signal)
  if not vim.tbl_contains(SIGNALS, signal) then
    local wanted = "assistant_done, attention or command_failure"
    return report.error(report.expected("agent hook", wanted, signal) .. report.suggest(signal, SIGNALS))
  end
  has_reported = true
  local status = signal == "command_failure" and 1 or nil
  reporter.notify({ signal = signal, data = { source = "agent", status = status } })
  return true
end

--- For health.
---@return boolean
function M.has_reported()
  return has_reported
end

return M
