--- Reports how a request to an assistant has ended, for the integrations of assistants and coding agents.
local reporter = require("player-one.features.detect.reporter")

local M = {}

---@alias PlayerOne.Outcome "answered"|"failed"|"cancelled"

---@class PlayerOne.AssistantResult
---@field source string
---@field outcome PlayerOne.Outcome
---@field asked_at? number from `reporter.now()`
---@field is_watched? boolean the user is in the assistant's window. A failure plays regardless
---@field error? string

---@param result PlayerOne.AssistantResult
function M.report(result)
  local data = { source = result.source, seconds = reporter.seconds_since(result.asked_at) }
  if result.outcome == "answered" then
    reporter.notify({ signal = "assistant_done", data = data, is_watched = result.is_watched })
  elseif result.outcome == "failed" then
    data.status, data.text = 1, result.error
    reporter.notify_result(data)
  end
end

return M
