--- The microphone's level and pitch. Only `start` opens it, and a restart of the host does not open it again.
local channel = require("player-one.host.channel")

---@class PlayerOne.Mic
local M = {}

local SILENCE = { amplitude = 0, frequency = 0 }
local open, level = false, SILENCE

---@param is_open boolean
local function set_open(is_open)
  open, level = is_open, SILENCE
  vim.schedule(function()
    vim.cmd("redrawstatus!")
  end)
end

channel.on("mic_level", function(now)
  if open then
    level = now
  end
end)

channel.on("mic_closed", function(cause)
  set_open(false)
  require("player-one.base.report").warn("the microphone closed: " .. cause)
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
  local ok, message = require("player-one.host.request").ask("mic_start", "device", device)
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
  return open
end

--- The peak level, from 0 to 1.
---@return number
function M.amplitude()
  return level.amplitude
end

--- In Hz, or 0 if there is no clear pitch.
---@return number
function M.frequency()
  return level.frequency
end

return M
