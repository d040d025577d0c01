--- Reports the results of opencode's requests, and its questions. opencode.nvim forwards the server's events, whose
--- fields are in `properties` up to version 1, and in `data` from version 2.
local assistant = require("player-one.features.detect.integrations.assistant")
local reminders = require("player-one.features.alerts.reminders")
local reporter = require("player-one.features.detect.reporter")

local M = { events = {} }

--- A client that grants permissions automatically has replied within this time.
local AUTOMATIC_REPLY_MS = 500

---@class PlayerOne.OpencodeSession
---@field outcome? PlayerOne.Outcome of its request, if that were to end now. Nil once it has been reported
---@field asked_at? number
---@field error? string
---@field parent? string for a subagent, the session of whose request its own are steps

---@type table<string, PlayerOne.OpencodeSession>
local sessions = {}
--- The permissions that have just been asked for, by their ids.
---@type table<string, boolean>
local asked = {}

--- A session may already be busy when the editor connects.
---@param id string
---@return PlayerOne.OpencodeSession
local function session_of(id)
  sessions[id] = sessions[id] or { outcome = "answered" }
  return sessions[id]
end

---@param id string
---@return boolean
local function has_busy_subagent(id)
  for _, session in pairs(sessions) do
    if session.parent == id and session.asked_at then
      return true
    end
  end
  return false
end

--- Version 1 reports `idle` up to four times.
---@param id string
local function on_idle(id)
  local session = session_of(id)
  local goes_on = session.outcome == "answered" and has_busy_subagent(id)
  if session.outcome and not session.parent and not goes_on then
    assistant.report({
      source = "opencode",
      outcome = session.outcome,
      asked_at = session.asked_at,
      error = session.error,
      is_watched = vim.api.nvim_buf_get_name(0):find("^term://.-//%d+:.*opencode") ~= nil,
    })
  end
  session.outcome, session.asked_at, session.error = nil, nil, nil
end

---@param text? string
local function ask(text)
  reporter.notify({ signal = "attention", data = { source = "opencode", text = text } })
end

---@param event { sessionID: string }
local function on_busy(event)
  local session = session_of(event.sessionID)
  session.outcome, session.asked_at = "answered", session.asked_at or reporter.now()
end

---@param event_type string
---@param handler fun(fields: table, is_version_2: boolean)
local function on(event_type, handler)
  M.events["OpencodeEvent:" .. event_type] = function(data)
    handler(data.event.data or data.event.properties, data.event.data ~= nil)
  end
end

local function on_info(event)
  local info = event.info or { id = event.sessionID, parentID = event.parentID }
  session_of(info.id).parent = type(info.parentID) == "string" and info.parentID or nil
end

on("session.created", on_info)

on("permission.asked", function(event)
  local id = tostring(event.id)
  asked[id] = true
  vim.defer_fn(function()
    if asked[id] then
      asked[id] = nil
      ask(event.permission or event.action)
    end
  end, AUTOMATIC_REPLY_MS)
end)

-- A rejection ends the request, unless the session becomes busy again.
on("permission.replied", function(event)
  asked[tostring(event.requestID)] = nil
  reminders.cancel("opencode")
  if event.reply == "reject" then
    session_of(event.sessionID).outcome = "cancelled"
  end
end)

for _, event_type in ipairs({ "question.replied", "form.replied", "form.cancelled" }) do
  on(event_type, function()
    reminders.cancel("opencode")
  end)
end

-- Version 1

on("session.updated", on_info)

on("session.status", function(event, is_version_2)
  if is_version_2 then
    return
  elseif event.status.type == "busy" then
    on_busy(event)
  elseif event.status.type == "retry" then
    -- If the wait for a retry ends with neither `busy` nor an error, the user has interrupted it.
    session_of(event.sessionID).outcome = "cancelled"
  elseif event.status.type == "idle" then
    on_idle(event.sessionID)
  end
end)

on("session.idle", function(event, is_version_2)
  if not is_version_2 then
    on_idle(event.sessionID)
  end
end)

on("session.error", function(event)
  local session = event.sessionID and session_of(event.sessionID)
  if session and session.outcome then
    session.outcome = vim.tbl_get(event, "error", "name") == "MessageAbortedError" and "cancelled" or "failed"
    session.error = vim.tbl_get(event, "error", "data", "message")
  end
end)

on("question.asked", function(event)
  ask(vim.tbl_get(event, "questions", 1, "question"))
end)

on("question.rejected", function(event)
  reminders.cancel("opencode")
  session_of(event.sessionID).outcome = "cancelled"
end)

-- Version 2

on("session.execution.started", on_busy)

for ending, outcome in pairs({ succeeded = "answered", failed = "failed", interrupted = "cancelled" }) do
  on("session.execution." .. ending, function(event)
    local session = session_of(event.sessionID)
    session.outcome, session.error = outcome, vim.tbl_get(event, "error", "message")
    on_idle(event.sessionID)
  end)
end

on("form.created", function(event)
  ask(event.form.title)
end)

return M
