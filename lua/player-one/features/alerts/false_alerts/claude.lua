--- Finds Claude Code's answers after which the work goes on: in the background, or because a hook sends it back.
local transcript = require("player-one.features.alerts.false_alerts.transcript")

local M = {}

local PROMPT = '"origin":{"kind":"human"'
--- Versions that write this also note the end of their hooks.
local KNOWN_FORMAT = '"entrypoint":"'
local FEEDBACK, CONTEXT = '"content":"Stop hook feedback:', '"hookAdditionalContext":["'
local INTERRUPTION = '"text":"[Request interrupted by user'
local HOOKS_ENDED, TURN_ENDED = '"subtype":"stop_hook_summary"', '"subtype":"turn_duration"'

--- Whether Claude Code has started one of its running tasks since the user's last prompt. An older one, such as a
--- server, is no part of this answer.
---@param alert PlayerOne.Alert
---@return boolean
local function has_new_task(alert)
  local mentioned, old_count = {}, 0
  transcript.read(alert, 0, function(line)
    if line:find(PROMPT, 1, true) then
      old_count = vim.tbl_count(mentioned)
    end
    for _, id in ipairs(alert.tasks) do
      mentioned[id] = mentioned[id] or line:find(id, 1, true)
    end
  end)
  return old_count < #alert.tasks
end

---@param alert PlayerOne.Alert
---@return boolean
local function is_sent_back(alert)
  if not transcript.find(alert, { KNOWN_FORMAT }) then
    return false
  end
  local outcomes = { FEEDBACK, CONTEXT, INTERRUPTION, HOOKS_ENDED, TURN_ENDED }
  local outcome = transcript.await(alert, outcomes, transcript.OTHER_HOOKS_MS)
  if outcome == FEEDBACK or outcome == CONTEXT then
    -- Claude Code overrules a hook that has refused too often.
    return not transcript.await(alert, { TURN_ENDED }, transcript.SETTLE_MS)
  end
  return outcome ~= HOOKS_ENDED and outcome ~= TURN_ENDED
end

---@param alert PlayerOne.Alert
---@return boolean
function M.is_false(alert)
  return alert.signal == "assistant_done" and ((#alert.tasks > 0 and has_new_task(alert)) or is_sent_back(alert))
end

return M
