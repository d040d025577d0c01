--- Finds the alerts that are false although the agent's event does not show it. Only its transcript does. That may be
--- long, or still to be written, so this runs in the hook's second process.
local agents = require("player-one.features.alerts.agents")

local M = {}

--- Codex writes down a command's output after 10 s, even if the command goes on.
local CODEX_OUTPUT_MS = 11000
local POLL_MS = 200

---@param alert PlayerOne.Alert
---@param offset integer
---@param on_line fun(line: string)
local function read_lines(alert, offset, on_line)
  local file = io.open(alert.transcript or "", "rb")
  if file then
    file:seek("set", offset)
    for line in file:lines() do
      on_line(line)
    end
    file:close()
  end
end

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
  local has_output = false
  vim.wait(CODEX_OUTPUT_MS, function()
    read_lines(alert, alert.transcript_size or 0, function(line)
      has_output = has_output or line:find('_call_output"', 1, true) ~= nil
    end)
    return has_output
  end, POLL_MS)
  return has_output
end

---@param alert PlayerOne.Alert
---@return boolean
function M.is_false(alert)
  if alert.signal == "assistant_done" then
    return #alert.tasks > 0 and has_new_task(alert)
  end
  return alert.origin == "codex" and (has_reviewer(alert) or is_decided_by_hook(alert))
end

return M
