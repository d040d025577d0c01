--- `:PlayerOne status`, and the text for a status line.
local channel = require("player-one.host.channel")
local mute = require("player-one.host.mute")
local options = require("player-one.base.options")
local request = require("player-one.host.request")
local supervisor = require("player-one.host.supervisor")
local theme = require("player-one.theme")

local M = {}

---@param output PlayerOne.OutputStatus
---@return string
function M.describe_output(output)
  local state = output.open and "open" or "released"
  return ("%s (%s, buffer %.0f ms, %d underruns)"):format(output.name, state, output.latency * 1000, output.underruns)
end

--- A status line should not load the microphone's feature.
---@return boolean
local function is_mic_open()
  local mic = package.loaded["player-one.features.microphone"]
  return mic ~= nil and mic.is_open()
end

--- The text for a status line. Never blocks.
---@return string
function M.short()
  local text
  if not options.sound_is_on() then
    text = "♪ off"
  elseif mute.is_muted() then
    text = "♪ " .. mute.describe()
  elseif mute.recording_program() then
    text = "♪ call"
  elseif supervisor.status() == "off" and supervisor.last_socket() then
    text = "♪ offline"
  elseif supervisor.status() == "off" then
    text = "♪ error"
  else
    text = ("♪ %d%%"):format(options.current().master_volume * 100 + 0.5)
  end
  if is_mic_open() then
    text = text .. " ● mic"
  end
  return text
end

---@return string[]
function M.lines()
  local config, current = options.current(), theme.current()
  local switch = config.is_enabled and "enabled" or "disabled"
  local name = current and current.name or "none"
  local lines = { ("player-one: %s, theme %s, volume %s"):format(switch, name, config.master_volume) }
  if is_mic_open() then
    table.insert(lines, "microphone: OPEN")
  end
  supervisor.start()
  if supervisor.status() == "building" then
    return vim.list_extend(lines, { "host: being built" })
  end
  local status, problem = request.ask("status")
  if not status then
    return vim.list_extend(lines, { "host: " .. problem })
  end
  if mute.is_muted() then
    table.insert(lines, "all editors: " .. mute.describe())
  end
  if mute.recording_program() then
    table.insert(lines, ("call: %s is recording from a microphone"):format(mute.recording_program()))
  end
  local host = channel.desktop() and "on " .. channel.desktop() or config.host
  vim.list_extend(lines, {
    ("host: %s, pid %d, Node %s, %.0f MB"):format(host, status.pid, status.node, status.memory),
    ("cache: %.1f of %g MB"):format(status.cache.used, status.cache.limit),
    "output: " .. M.describe_output(status.output),
  })
  for _, failure in ipairs(status.output.passed_over) do
    table.insert(lines, ("skipped: %s: %s"):format(failure.name, failure.cause))
  end
  for _, device in ipairs(status.output.devices) do
    table.insert(lines, ("device: %s (%s)"):format(device.id, device.name))
  end
  return lines
end

return M
