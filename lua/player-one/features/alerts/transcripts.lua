--- Finds the alerts that are false although the agent's event does not show it. Only its transcript does. That may be
--- long, or still to be written, so this runs in the hook's second process.
local agents = require("player-one.features.alerts.agents")
local getenv = require("player-one.base.compat").getenv

local M = {}

--- Codex writes down a command's output after this long, even if the command goes on. The model may choose the time.
local YIELD_MS = { default = 10000, max = 30000 }
local WRITING_MS = 1000
--- If a hook of Claude Code takes longer, the answer is announced anyway.
local OTHER_HOOK_MS = 120000
local POLL_MS = 100

---@param alert PlayerOne.Alert
---@param offset integer
---@param on_line fun(line: string)
local function read_lines(alert, offset, on_line)
  local file = io.open(alert.transcript, "rb")
  if file then
    file:seek("set", offset)
    for line in file:lines() do
      on_line(line)
    end
    file:close()
  end
end

--- Waits until one of these texts is written after the event, and gives the first that is.
---@param alert PlayerOne.Alert
---@param texts string[]
---@param timeout integer milliseconds
---@return string?
local function await_text(alert, texts, timeout)
  local found
  vim.wait(timeout, function()
    read_lines(alert, alert.transcript_size, function(line)
      for _, text in ipairs(texts) do
        found = found or (line:find(text, 1, true) and text)
      end
    end)
    return found ~= nil
  end, POLL_MS)
  return found
end

-- Claude Code

--- Whether Claude Code has started one of its running tasks since the user's last prompt. An older one, such as a
--- server, is no part of this answer.
---@param alert PlayerOne.Alert
---@return boolean
local function has_new_task(alert)
  local mentioned, old_count = {}, 0
  read_lines(alert, 0, function(line)
    if line:find('"origin":{"kind":"human"', 1, true) then
      old_count = vim.tbl_count(mentioned)
    end
    for _, id in ipairs(alert.tasks) do
      mentioned[id] = mentioned[id] or line:find(id, 1, true)
    end
  end)
  return old_count < #alert.tasks
end

--- Whether another hook refuses the answer, so that Claude Code goes on. It runs beside ours, and so is waited for.
---@param alert PlayerOne.Alert
---@return boolean
local function is_sent_back(alert)
  if not agents.has_other_hook(agents.all().claude, "Stop", getenv("CLAUDE_PROJECT_DIR") or alert.folder) then
    return false
  end
  local refusal = '"content":"Stop hook feedback:'
  return await_text(alert, { refusal, '"subtype":"stop_hook_summary"' }, OTHER_HOOK_MS) == refusal
end

-- Codex

---@param alert PlayerOne.Alert
---@return boolean
local function has_reviewer(alert)
  local reviewer = "user"
  read_lines(alert, 0, function(line)
    local start = line:find('"approvals_reviewer":"', 1, true)
    reviewer = start and line:match(':"([^"]*)', start) or reviewer
  end)
  return reviewer ~= "user"
end

--- Codex runs other hooks beside ours, and does not say what they have decided. So this waits for the tool's output.
---@param alert PlayerOne.Alert
---@return boolean
local function is_decided_by_hook(alert)
  if not agents.has_other_hook(agents.all().codex, "PermissionRequest", alert.folder) then
    return false
  end
  local yield_ms = YIELD_MS.default
  read_lines(alert, 0, function(line)
    if line:find('"type":"function_call"', 1, true) then
      yield_ms = tonumber(line:match('yield_time_ms\\":%s*(%d+)')) or YIELD_MS.default
    end
  end)
  return await_text(alert, { '_call_output"' }, math.min(yield_ms, YIELD_MS.max) + WRITING_MS) ~= nil
end

---@param alert PlayerOne.Alert
---@return boolean
function M.is_false(alert)
  if not alert.transcript_size then
    -- Without a transcript, any task may be a new one.
    return alert.signal == "assistant_done" and #alert.tasks > 0
  elseif alert.origin == "claude" and alert.signal == "assistant_done" then
    return (#alert.tasks > 0 and has_new_task(alert)) or is_sent_back(alert)
  elseif alert.origin == "codex" and alert.signal == "attention" then
    return has_reviewer(alert) or is_decided_by_hook(alert)
  end
  return false
end

return M
