--- Reports the results of opencode's requests, and its questions. opencode.nvim forwards the server's events.
local assistant = require("player-one.features.detect.integrations.assistant")
local reporter = require("player-one.features.detect.reporter")

local M = { events = {} }

---@class PlayerOne.OpencodeSession
---@field outcome? PlayerOne.Outcome of its request, if that were to end now. Nil once it has been reported
---@field asked_at? number
---@field error? string
---@field is_subagent? boolean its requests are steps of another session's

---@type table<string, PlayerOne.OpencodeSession>
local sessions = {}

--- A session may already be busy when the editor connects.
---@param id string
---@return PlayerOne.OpencodeSession
local function session_of(id)
  sessions[id] = sessions[id] or { outcome = "answered" }
  return sessions[id]
end

--- The server reports `idle` up to four times.
---@param session PlayerOne.OpencodeSession
local function on_idle(session)
  if session.outcome and not session.is_subagent then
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

---@param event_type string
---@param handler fun(properties: table)
local function on(event_type, handler)
  M.events["OpencodeEvent:" .. event_type] = function(data)
    handler(data.event.properties)
  end
end

---@param event { info: { id: string, parentID?: string } }
local function on_info(event)
  session_of(event.info.id).is_subagent = type(event.info.parentID) == "string"
end

on("session.created", on_info)
on("session.updated", on_info)

on("session.status", function(event)
  local session = session_of(event.sessionID)
  if event.status.type == "busy" then
    session.outcome, session.asked_at = "answered", session.asked_at or reporter.now()
  elseif event.status.type == "retry" then
    -- If the wait for a retry ends with neither `busy` nor an error, the user has interrupted it.
    session.outcome = "cancelled"
  elseif event.status.type == "idle" then
    on_idle(session)
  end
end)

on("session.idle", function(event)
  on_idle(session_of(event.sessionID))
end)

on("session.error", function(event)
  local session = event.sessionID and session_of(event.sessionID)
  if session and session.outcome then
    session.outcome = vim.tbl_get(event, "error", "name") == "MessageAbortedError" and "cancelled" or "failed"
    session.error = vim.tbl_get(event, "error", "data", "message")
  end
end)

on("permission.asked", function(event)
  ask(event.permission)
end)

on("question.asked", function(event)
  ask(vim.tbl_get(event, "questions", 1, "question"))
end)

-- A rejection ends the request, unless the session becomes busy again.
on("permission.replied", function(event)
  if event.reply == "reject" then
    session_of(event.sessionID).outcome = "cancelled"
  end
end)

on("question.rejected", function(event)
  session_of(event.sessionID).outcome = "cancelled"
end)

return M
