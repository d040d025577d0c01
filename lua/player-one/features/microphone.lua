--- The microphone's level and pitch. Only `start` opens the microphone; a restarted host does not reopen it.
local channel = require("player-one.host.channel")
local report = require("player-one.base.report")
local request = require("player-one.host.request")

---@class PlayerOne.Mic
local M = {}

local SILENCE = { amplitude = 0, frequency = 0 }

local state = { is_open = false, level = SILENCE }

---@param is_open boolean
local function set_open(is_open)
  state = { is_open = is_open, level = SILENCE }
  vim.schedule(function()
    vim.cmd("redrawstatus!")
  end)
end

channel.on("mic_level", function(level)
  if state.is_open then
    state.level = level
  end
end)

channel.on("mic_closed", function(cause)
  set_open(false)
  report.warn("the microphone closed: " .. cause)
end)

channel.on("closed", function()
  set_open(false)
end)

---@param opts? { device?: string }
---@return boolean, string?
function M.start(opts)
  local device
  if type(opts) == "table" and opts.device then
    device = opts.device
  end
  local ok, message = request.ask("mic_start", { device = device })
  if ok then
    set_open(true)
  else
    M.stop()
  end
  return ok, message
end

function M.stop()
  set_open(false)
  channel.send("mic_stop")
end

---@return boolean
function M.is_open()
  return state.is_open
end

--- The peak level, from 0 to 1.
---@return number
function M.amplitude()
  return state.level.amplitude
end

--- In Hz, or 0 if there is no clear pitch.
---@return number
function M.frequency()
  return state.level.frequency
end

return M
