--- `:PlayerOne status`.
local config = require("player-one.config")
local host = require("player-one.host")

local M = {}

---@param output PlayerOne.OutputStatus
---@return string
function M.describe_output(output)
  local state = output.open and "open" or "released"
  return ("%s (%s, buffer %.0f ms, %d underruns)"):format(output.name, state, output.latency * 1000, output.underruns)
end

---@return string[]
function M.lines()
  local theme, mic = require("player-one.theme").current, package.loaded["player-one.mic"]
  local lines = {
    ("player-one: %s, theme %s, volume %s"):format(
      config.is_enabled and "enabled" or "disabled",
      theme and theme.name or "none",
      config.master_volume
    ),
    mic and mic.is_open() and "microphone: OPEN" or nil,
  }
  host.start()
  local status, problem = false, "being built"
  if host.state ~= "building" then
    status, problem = require("player-one").status()
  end
  if not status then
    return vim.list_extend(lines, { "host: " .. problem })
  end
  vim.list_extend(lines, {
    ("host: %s, pid %d, Node %s, %.0f MB"):format(config.host, status.pid, status.node, status.memory),
    ("cache: %.1f of %g MB"):format(status.cache.used, status.cache.limit),
    "output: " .. M.describe_output(status.output),
  })
  for _, failure in ipairs(status.output.passed_over) do
    table.insert(lines, ("passed over: %s: %s"):format(failure.name, failure.cause))
  end
  for _, device in ipairs(status.output.devices) do
    table.insert(lines, ("device: %s (%s)"):format(device.id, device.name))
  end
  return lines
end

return M
