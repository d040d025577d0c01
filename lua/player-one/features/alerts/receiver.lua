--- Reports the alerts that hooks, the command line and users' own scripts send through Neovim's server.
local mailbox = require("player-one.features.alerts.mailbox")
local report = require("player-one.base.report")
local reporter = require("player-one.features.detect.reporter")
local supervisor = require("player-one.host.supervisor")

local M = {}

local SIGNALS = { "assistant_done", "attention", "command_failure" }

---@param signal "assistant_done"|"attention"|"command_failure"
---@return boolean ok, string? message
function M.report(signal)
  if not vim.tbl_contains(SIGNALS, signal) then
    local wanted = "assistant_done, attention or command_failure"
    return report.error(report.expected("agent hook", wanted, signal) .. report.suggest(signal, SIGNALS))
  end
  pcall(mailbox.set_last, { signal = signal, origin = "script" }, "sent to the editor in " .. vim.fn.getcwd())
  local status = signal == "command_failure" and 1 or nil
  reporter.notify({ signal = signal, data = { source = "agent", status = status } })
  return true
end

--- An editor that has no host leaves the alert to its sender.
---@param name string the alert's name in the mailbox
---@param is_parent boolean the sender runs in one of this editor's terminals
---@param is_callers boolean false if this editor's desktop may not be the sender's, which must then get no text
function M.receive(name, is_parent, is_callers)
  local alert = supervisor.status() ~= "off" and mailbox.take(name)
  if not alert then
    return
  end
  if not is_callers then
    alert.data.text = nil
  end
  reporter.notify({
    signal = alert.signal,
    data = alert.data,
    session = alert.session,
    terminal = not is_parent and alert.terminal or nil,
    transcript = alert.transcript,
  })
end

return M
