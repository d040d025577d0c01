--- Finds Gemini CLI's answers that another hook sends back. It does not note the end of its hooks, so their processes
--- are waited for.
local transcript = require("player-one.features.alerts.false_alerts.transcript")

local M = {}

--- A hook's refusal is written down as the user's next prompt.
local PROMPT = '"type":"user"'
--- `ps` gives whole seconds.
local AGE_ERROR_SECONDS = 1

--- Whether the agent has a child that it has started with our hook, or later. Always false without `ps`.
---@param agent integer its process
---@param since integer the time of the event
---@return boolean
local function runs_hook(agent, since)
  if vim.fn.has("win32") == 1 or vim.fn.executable("ps") == 0 then
    return false
  end
  for _, line in ipairs(vim.fn.systemlist({ "ps", "-A", "-o", "ppid=", "-o", "etime=" })) do
    local parent, minutes, seconds = line:match("^%s*(%d+)%s+(%d+):(%d+)%s*$")
    if tonumber(parent) == agent and minutes * 60 + seconds <= os.time() - since + AGE_ERROR_SECONDS then
      return true
    end
  end
  return false
end

---@param alert PlayerOne.Alert
---@return boolean
function M.is_false(alert)
  if alert.signal ~= "assistant_done" or not alert.transcript_size then
    return false
  end
  local since = os.time()
  repeat
    local is_deciding = runs_hook(alert.pid, since)
    if transcript.await(alert, { PROMPT }, transcript.SETTLE_MS) then
      return true
    end
  until not is_deciding or os.time() - since > transcript.OTHER_HOOKS_MS / 1000
  return false
end

return M
