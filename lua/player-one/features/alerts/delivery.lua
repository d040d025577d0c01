--- Takes an alert to the best editor. If there is none, or it is busy, the command line plays what it would have.
local command_line = require("player-one.features.command_line")
local editors = require("player-one.features.alerts.editors")
local mailbox = require("player-one.features.alerts.mailbox")
local node = require("player-one.host.node")
local presence = require("player-one.features.alerts.presence")

local M = {}

--- An editor that has not taken its alert by then is frozen, or waits at a prompt.
local ANSWER_MS = 700
local RECEIVE = 'require("player-one.agent").receive(...)'
local NOTIFICATION = 2

--- This is no RPC channel, so whoever listens there cannot call this process. It stays open, because Neovim drops the
--- messages of a closed one.
---@param record PlayerOne.EditorRecord
---@param name string
---@return boolean is_connected
local function tell(record, name)
  local mode = record.server:find("^[^/\\]*:%d+$") and "tcp" or "pipe"
  local ok, channel = pcall(vim.fn.sockconnect, mode, record.server)
  if not ok or channel == 0 then
    return false
  end
  local args = { name, record.is_parent, record.is_callers }
  vim.fn.chansend(channel, vim.mpack.encode({ NOTIFICATION, "nvim_exec_lua", { RECEIVE, args } }))
  return true
end

---@param name string
---@param ms integer
---@return boolean
local function is_taken_within(name, ms)
  return (vim.wait(ms, function()
    return not mailbox.has(name)
  end, 2))
end

---@param record PlayerOne.EditorRecord
---@param alert PlayerOne.Alert
---@return string outcome, string? err
local function play_as(record, alert)
  if not record.is_enabled then
    return "silent, because the last editor was disabled"
  elseif presence.is_at_terminal(alert.terminal, record.present) then
    return "silent, because of quiet.present"
  elseif node.problem() then
    return "not played", node.problem()
  end
  local printed = ""
  local job = command_line.start({ "play-alert", alert.signal, record.file }, function(message)
    printed = message:match("[^\n]*")
  end)
  if vim.fn.jobwait({ job })[1] ~= 0 then
    return "not played", printed
  end
  return "played without an editor"
end

---@param name string
---@param alert PlayerOne.Alert
---@param patience integer
---@return string outcome, string? err
local function route(name, alert, patience)
  local records, stand_in, is_awaited = editors.read_all(), nil, false
  for _, record in ipairs(editors.rank(records, alert)) do
    if tell(record, name) then
      is_awaited = true
      if is_taken_within(name, ANSWER_MS) then
        return "sent to the editor in " .. record.folders[1]
      elseif not record.is_remote then
        stand_in = record
        break
      end
    end
  end
  if is_awaited and not stand_in then
    is_taken_within(name, patience)
  end
  if not mailbox.take(name) then
    return "sent to an editor"
  elseif is_awaited and not stand_in then
    return "not played", "no editor has taken the alert: it is busy, or has no desktop"
  end
  stand_in = stand_in or records[1]
  if not stand_in then
    return "not played", "no editor has run the plugin yet, so there is no theme to play"
  elseif stand_in.is_remote then
    return "not played", "on a server, an alert needs an open editor that plays on your desktop"
  end
  return play_as(stand_in, alert)
end

---@param alert PlayerOne.Alert
---@param patience integer milliseconds to wait for a busy remote editor, which nothing can stand in for
---@return string? err
function M.deliver(alert, patience)
  alert.terminal = alert.pid and presence.terminal_of(alert.pid)
  local outcome, err = route(mailbox.put(alert), alert, patience)
  mailbox.set_last(alert, err and ("%s: %s"):format(outcome, err) or outcome)
  return err
end

return M
