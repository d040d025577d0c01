--- Finds Codex's answers after which it goes on, and its permissions that are decided without the user.
local agents = require("player-one.features.alerts.agents")
local files = require("player-one.base.files")
local transcript = require("player-one.features.alerts.false_alerts.transcript")

local M = {}

local STARTED, COMPLETE, ABORTED = '"type":"task_started"', '"type":"task_complete"', '"type":"turn_aborted"'
--- A hook's refusal and a subagent's report are written down as the user's messages.
local MESSAGE = '"role":"user"'
--- Codex writes down a command's output after this long, even if the command goes on. The model may choose the time.
local YIELD_MS = { default = 10000, max = 30000 }
local WRITING_MS = 1000
local SETTINGS = { "hooks.json", "config.toml", "requirements.toml" }

--- After a message, the same turn goes on. For a goal or a queued prompt, another starts.
---@param alert PlayerOne.Alert
---@return boolean
local function goes_on(alert)
  if not transcript.find(alert, { STARTED }) then
    return false
  end
  local outcome = transcript.await(alert, { MESSAGE, ABORTED, COMPLETE }, transcript.OTHER_HOOKS_MS)
  return outcome ~= COMPLETE or transcript.await(alert, { STARTED }, transcript.SETTLE_MS) ~= nil
end

---@param alert PlayerOne.Alert
---@return boolean
local function has_reviewer(alert)
  local reviewer = "user"
  transcript.read(alert, 0, function(line)
    local start = line:find('"approvals_reviewer":"', 1, true)
    reviewer = start and line:match(':"([^"]*)', start) or reviewer
  end)
  return reviewer ~= "user"
end

--- Throws unless the text is JSON with such hooks. The pasted script `player-one-hook` counts as ours.
---@param text string
---@return boolean
local function lists_other_hook(text)
  for _, group in ipairs(vim.json.decode(text).hooks.PermissionRequest) do
    for _, hook in ipairs(group.hooks) do
      if not tostring(hook.command):find("player%-one[/-]hook") then
        return true
      end
    end
  end
  return false
end

--- Whether these settings have a hook for permissions besides ours, or trust one of a plugin that is on.
---@param text string
---@return boolean
local function has_other_hook(text)
  for plugin in text:gmatch('%[hooks%.state%."([^":]+@[^":]+):[^"]*:permission_request:') do
    if text:find(vim.pesc(('[plugins."%s"]'):format(plugin)) .. "%s+enabled%s*=%s*true") then
      return true
    end
  end
  local is_json, has_other = pcall(lists_other_hook, text)
  return (is_json and has_other) or text:find("[[hooks.PermissionRequest", 1, true) ~= nil
end

--- The folders of the system's settings, the user's, and those of the projects around the caller.
---@param folder string
---@return string[]
local function settings_folders(folder)
  local folders = { "/etc/codex", vim.fn.fnamemodify(agents.file_of(agents.all().codex), ":h") }
  repeat
    local inner = folder
    table.insert(folders, inner .. "/.codex")
    folder = vim.fn.fnamemodify(inner, ":h")
  until folder == inner
  return folders
end

---@param alert PlayerOne.Alert
---@return boolean
local function may_be_decided_by_hook(alert)
  for _, folder in ipairs(settings_folders(alert.folder)) do
    for _, name in ipairs(SETTINGS) do
      if has_other_hook(files.read(folder .. "/" .. name) or "") then
        return true
      end
    end
  end
  return false
end

--- The milliseconds that each tool may take to give its output, by the ids of this turn's calls that have none yet.
---@param alert PlayerOne.Alert
---@return table<string, integer>
local function open_calls(alert)
  local calls = {}
  transcript.read(alert, 0, function(line)
    if line:find(STARTED, 1, true) then
      calls = {}
    elseif line:find('_call_output"', 1, true) then
      calls[line:match('"call_id":"(.-)"') or ""] = nil
    elseif line:find('"type":"function_call"', 1, true) or line:find('"type":"custom_tool_call"', 1, true) then
      local yield_ms = tonumber(line:match('yield_time_ms\\":%s*(%d+)')) or YIELD_MS.default
      calls[line:match('"call_id":"(.-)"') or ""] = math.min(yield_ms, YIELD_MS.max)
    end
  end)
  return calls
end

--- A tool gives no output while its question waits. The event does not say which of the open calls has asked.
---@param alert PlayerOne.Alert
---@return boolean
local function have_tools_run(alert)
  -- The call may be written down after the event.
  vim.wait(transcript.SETTLE_MS)
  for id, yield_ms in pairs(open_calls(alert)) do
    if not transcript.await(alert, { ('"call_id":"%s","output"'):format(id) }, yield_ms + WRITING_MS) then
      return false
    end
  end
  return transcript.find(alert, { '_call_output"' }, alert.transcript_size) ~= nil
end

---@param alert PlayerOne.Alert
---@return boolean
function M.is_false(alert)
  if alert.signal == "assistant_done" then
    return goes_on(alert)
  end
  return has_reviewer(alert) or (may_be_decided_by_hook(alert) and have_tools_run(alert))
end

return M
