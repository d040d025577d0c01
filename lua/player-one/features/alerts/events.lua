--- Turns the event of a coding agent's hook into an alert, or into none.
local one_line = require("player-one.features.detect.reporter").one_line
local uv = require("player-one.base.compat").uv

local M = {}

--- An alert on its way from a hook or the command line to an editor.
---@class PlayerOne.Alert
---@field signal string
---@field data PlayerOne.NotificationData
---@field origin string the agent's command, or "cli"
---@field folder string the caller's working folder
---@field pid? integer the caller's process. Nil if that says nothing about the user's terminal or editor
---@field session? string
---@field transcript? string a file that grows while the agent works
---@field transcript_size? integer its bytes at the time of the event
---@field tasks? string[] the ids of the agent's background tasks that have not ended
---@field terminal? string the device of the caller's terminal

--- Claude Code also notifies of an idle prompt, which follows an answer that has had its sound.
local QUESTIONS = { "permission_prompt", "elicitation_dialog", "elicitation_url_dialog", "agent_needs_input" }

---@param event table
---@return string[] ids
local function running_tasks(event)
  local ids = {}
  for _, task in ipairs(type(event.background_tasks) == "table" and event.background_tasks or {}) do
    if task.status == "running" or task.status == "pending" then
      table.insert(ids, tostring(task.id))
    end
  end
  return ids
end

--- Each gives a signal and a text, or nothing. Claude Code's `PermissionRequest` is not used, because it comes before
--- other hooks have had the chance to grant the permission.
---@type table<string, fun(event: table): string?, any>
local HANDLERS = {
  Stop = function(event)
    if not event.agent_id then
      return "assistant_done", event.last_assistant_message
    end
  end,
  StopFailure = function(event)
    if not event.agent_id then
      return "command_failure", event.last_assistant_message or event.error
    end
  end,
  AfterAgent = function(event)
    -- Gemini CLI has no event for a failure.
    if event.prompt_response == "[no response text]" then
      return "command_failure"
    end
    return "assistant_done", event.prompt_response
  end,
  Notification = function(event)
    if event.notification_type == "ToolPermission" or vim.tbl_contains(QUESTIONS, event.notification_type) then
      return "attention", event.message
    end
  end,
  PermissionRequest = function(event)
    local reason = type(event.tool_input) == "table" and one_line(event.tool_input.description)
    return "attention", reason or event.tool_name
  end,
}

---@param json string
---@return table event without its nulls
local function decode(json)
  -- JavaScript escapes half of a surrogate pair, which Neovim's decoder rejects.
  local event = vim.json.decode((json:gsub("\\u[dD][89a-fA-F]%x%x", "\\ufffd")))
  for name, value in pairs(event) do
    if value == vim.NIL then
      event[name] = nil
    end
  end
  return event
end

--- Throws if the text is no JSON object.
---@param agent string
---@param json string
---@param pid integer the agent's process
---@return PlayerOne.Alert?
function M.to_alert(agent, json, pid)
  local event = decode(json)
  local handler = HANDLERS[event.hook_event_name]
  if not handler then
    return nil
  end
  local signal, text = handler(event)
  if not signal then
    return nil
  end
  local transcript = event.transcript_path and uv.fs_stat(event.transcript_path)
  return {
    signal = signal,
    data = { source = "agent", text = one_line(text), status = signal == "command_failure" and 1 or nil },
    origin = agent,
    folder = event.cwd or vim.fn.getcwd(),
    -- Codex runs all hooks in one server, which has the environment of whichever session started it.
    pid = agent ~= "codex" and pid or nil,
    session = event.session_id,
    transcript = event.transcript_path,
    transcript_size = transcript and transcript.size,
    tasks = running_tasks(event),
  }
end

return M
