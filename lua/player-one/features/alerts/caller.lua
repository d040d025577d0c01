--- The hook's process: makes an alert of its argument or of an agent's event, and has it delivered.
local agents = require("player-one.features.alerts.agents")
local events = require("player-one.features.alerts.events")
local path = require("player-one.base.path")
local reporter = require("player-one.features.detect.reporter")
local uv = require("player-one.base.compat").uv

local M = {}

--- Hands an alert to the second process. Other users could read an argument.
local VARIABLE = "PLAYER_ONE_ALERT"
local SIGNALS = { attention = "attention", done = "assistant_done" }
local STATUSES = { success = 0, failure = 1 }
--- How long a busy editor is waited for, if nothing else can play the alert.
local PATIENCE_MS = { foreground = 3000, background = 60000 }

---@param word string
---@return PlayerOne.Alert? alert nil for the status of an interrupted command
local function alert_of_word(word)
  local status = STATUSES[word] or tonumber(word)
  local signal = SIGNALS[word] or (status and reporter.signal_of_status(status))
  if not signal then
    return nil
  end
  local data = { source = "cli", status = status }
  return { signal = signal, data = data, origin = "cli", folder = vim.fn.getcwd(), pid = uv.os_getppid() }
end

--- The agent waits for this process, so another one does whatever may take time.
---@param launcher string
---@param alert PlayerOne.Alert
local function deliver_in_background(launcher, alert)
  vim.env[VARIABLE] = vim.json.encode(alert)
  local args = { "--clean", "--headless", "-u", launcher, "+q", "deliver" }
  ---@diagnostic disable-next-line: missing-fields (libuv has defaults for the others)
  local process = uv.spawn(path.neovim(), { args = args, detached = true, hide = true }, function() end)
  if process then
    process:close()
  end
end

---@param alert PlayerOne.Alert
---@param patience integer
---@return string? err
local function deliver(alert, patience)
  return require("player-one.features.alerts.delivery").deliver(alert, patience)
end

--- For an agent, it prints nothing, and succeeds.
---@param launcher string
---@param word string
---@return integer status for the process
function M.run(launcher, word)
  if word == "deliver" then
    local alert = vim.json.decode(vim.env[VARIABLE])
    vim.env[VARIABLE] = nil
    if require("player-one.features.alerts.false_alerts." .. alert.origin).is_false(alert) then
      require("player-one.features.alerts.mailbox").set_last(alert, "silent, because the agent was not waiting for you")
    else
      deliver(alert, PATIENCE_MS.background)
    end
    return 0
  elseif agents.all()[word] then
    local alert = events.to_alert(word, io.stdin:read("*a"), uv.os_getppid())
    if alert then
      deliver_in_background(launcher, alert)
    end
    return 0
  end
  local alert = alert_of_word(word)
  local err = alert and deliver(alert, PATIENCE_MS.foreground)
  if err then
    io.stderr:write("player-one: ", err, "\n")
    return 1
  end
  return 0
end

return M
