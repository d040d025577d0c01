--- The playing functions.
local Handle = require("player-one.handle")
local config = require("player-one.config")
local host = require("player-one.host")
local report = require("player-one.report")
local wire = require("player-one.host.wire")

---@class PlayerOne.Playing
local M = {}

--- The run of a theme entry that is under way, if one is.
---@type { entry: PlayerOne.Entry, id: integer, patient: boolean }?
M.firing = nil

--- The firing that called `hold`, or true outside any.
---@type table|boolean
M.holder = false

---@param handle PlayerOne.Handle
---@param mode string
---@return table? call, string? fault
local function prepare(handle, mode, sound, opts)
  local firing = M.firing
  if firing and (opts == nil or type(opts) == "table") then
    opts = vim.tbl_extend("force", firing.entry.opts, opts or {})
  end
  local path = firing and firing.entry.path .. ".sound" or "sound"
  local sound_copy, sound_fault = wire.copy(sound, path)
  local opts_copy, opts_fault = wire.copy(opts, "opts")
  if sound_fault or opts_fault then
    return nil, sound_fault or opts_fault
  end
  if not vim.in_fast_event() and vim.v.exiting ~= vim.NIL then
    require("player-one.host.exit").linger_for(type(opts) == "table" and opts.voice or nil)
  end
  return {
    id = handle.id,
    mode = mode,
    sound = sound_copy,
    opts = opts_copy,
    at = host.now(),
    entry = firing and firing.entry.id,
    firing = firing and firing.id,
    patient = firing and firing.patient,
    -- A script that holds its voices does not hold up the typing sounds.
    held = M.holder ~= false and (firing == nil or firing == M.holder),
  }
end

---@return boolean
local function is_on()
  return config.options.is_enabled and require("player-one.quiet").switched_on()
end

---@param mode string
---@return fun(sound: PlayerOne.AnySound, opts?: PlayerOne.PlayOptions): PlayerOne.Handle
local function player(mode)
  return function(sound, opts)
    local handle, firing = Handle.new(opts), M.firing
    local call, fault = prepare(handle, mode, sound, opts)
    local function send()
      if is_on() and (not firing or host.keeps_up()) then
        host.send("play", nil, call)
      end
    end
    if fault and firing then
      firing.entry.report(fault)
    elseif fault then
      report.error(fault)
    elseif vim.in_fast_event() then
      vim.schedule(send)
    else
      send()
    end
    return handle
  end
end

--- Cuts what is sounding on the voice. A list is a chord.
M.play = player("play")
--- Plays after the voice's queue. A list is a sequence.
M.append = player("append")
--- Plays on top of what is sounding. A list is a chord.
M.mix = player("mix")

--- Plays a list as a sequence, and waits until it has been heard. Ctrl-C ends the wait and the sound.
---@param sound PlayerOne.AnySound
---@param opts? PlayerOne.PlayOptions
---@return PlayerOne.Handle|false, string?
function M.play_async(sound, opts)
  local handle = Handle.new(opts)
  local call, fault = prepare(handle, "play_async", sound, opts)
  if not call then
    return false, fault
  elseif call.held then
    return false, "the voices are held, so the wait would never end; call release() first"
  elseif not vim.in_fast_event() and not is_on() then
    return handle
  elseif M.firing and (host.state == "building" or host.state == "off") then
    return handle
  end
  -- Other code runs during the wait, and is no part of this firing.
  local firing = M.firing
  M.firing = nil
  local ok, message = require("player-one.host.request").call("play_and_wait", call)
  M.firing = firing
  if ok then
    return handle
  end
  handle:stop()
  if firing and message ~= "interrupted" then
    firing.entry.report(message)
  end
  return false, message
end

M.play_and_wait = M.play_async

--- Stops one voice, or everything.
---@param opts? { voice?: string|number }
function M.stop(opts)
  local voice, fault = wire.copy(type(opts) == "table" and opts.voice or nil, "opts.voice")
  if fault or (opts ~= nil and type(opts) ~= "table") then
    report.error(fault or "opts: expected a table, got " .. report.show(opts))
  else
    host.follow("stop", voice)
  end
end

return M
