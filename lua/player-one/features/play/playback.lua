--- The playing functions: `play`, `append`, `mix`, `play_async` (also named `play_and_wait`) and `stop`.
local Handle = require("player-one.features.play.handle")
local callback_context = require("player-one.features.play.callback_context")
local channel = require("player-one.host.channel")
local marshal = require("player-one.host.marshal")
local options = require("player-one.base.options")
local report = require("player-one.base.report")
local request = require("player-one.host.request")
local shutdown = require("player-one.host.shutdown")
local supervisor = require("player-one.host.supervisor")

---@class PlayerOne.Playback
local M = {}

--- Whether a value is a list of sounds, which each mode plays in its own way.
---@param sound any
---@return boolean
function M.is_list(sound)
  return type(sound) == "table" and sound[1] ~= nil and type(sound[1]) ~= "number"
end

--- Builds the message for the host: `Call` in src/rpc/messages.ts.
---@param handle PlayerOne.Handle
---@param mode string
---@param sound any
---@param opts any
---@return table? call, string? err
local function new_call(handle, mode, sound, opts)
  local call = { id = handle.id, mode = mode, at = channel.now(), held = callback_context.is_held() }
  call.is_alert = callback_context.is_alert()
  local path, invocation = "sound", callback_context.current()
  if invocation then
    call.entry, call.invocation, call.is_startup = invocation.entry.id, invocation.id, invocation.is_startup
    call.key, call.gain, call.is_greeting = invocation.key, invocation.gain, invocation.is_greeting
    path = invocation.entry.path .. ".sound"
    if opts == nil or type(opts) == "table" then
      opts = vim.tbl_extend("force", invocation.entry.opts, opts or {})
    end
  end
  if type(opts) == "table" and opts.on_end ~= nil then
    if type(opts.on_end) ~= "function" then
      return nil, report.expected("opts.on_end", "a function", opts.on_end)
    end
    call.has_on_end, opts = true, vim.tbl_extend("force", {}, opts)
    opts.on_end = nil
  end
  local sound_err, opts_err
  call.sound, sound_err = marshal.copy(sound, path)
  call.opts, opts_err = marshal.copy(opts, "opts")
  if sound_err or opts_err then
    return nil, sound_err or opts_err
  end
  shutdown.track_sound(opts)
  return call
end

---@param call table
local function send(call)
  if not options.sound_is_on() then
    return
  end
  if call.entry and channel.is_behind() then
    return
  end
  supervisor.start()
  channel.send("play", call)
end

--- It is scheduled, so that it follows a call that is made in a fast event.
---@param handle PlayerOne.Handle
---@param opts any
local function follow_end(handle, opts)
  if type(opts) == "table" and type(opts.on_end) == "function" then
    vim.schedule_wrap(require("player-one.features.on_end").follow)(handle.id, opts.on_end)
  end
end

---@param mode string
---@return fun(sound: PlayerOne.AnySound, opts?: PlayerOne.PlayOptions): PlayerOne.Handle
local function playing_function(mode)
  return function(sound, opts)
    local handle, invocation = Handle.new(opts), callback_context.current()
    local call, err = new_call(handle, mode, sound, opts)
    if not call then
      local show = invocation and invocation.entry.report or report.error
      show(assert(err))
    elseif vim.in_fast_event() then
      vim.schedule(function()
        send(call)
      end)
    else
      send(call)
    end
    follow_end(handle, opts)
    return handle
  end
end

--- Interrupts the voice. A list is a chord.
M.play = playing_function("play")
--- Plays after the voice's queue. A list is a sequence.
M.append = playing_function("append")
--- Plays on top of whatever the voice is playing. A list is a chord.
M.mix = playing_function("mix")

---@param handle PlayerOne.Handle
---@param sound any
---@param opts any
---@return boolean ok, string? message
local function play_and_wait(handle, sound, opts)
  local invocation = callback_context.current()
  local call, err = new_call(handle, "play_async", sound, opts)
  if not call then
    return false, err
  elseif call.held then
    return false, "the voices are held, so the wait would never end; call release() first"
  elseif not vim.in_fast_event() and not options.sound_is_on() then
    return true
  elseif invocation and (supervisor.status() == "building" or supervisor.status() == "off") then
    return true
  end
  -- Other code runs during the wait, and must not be attributed to this entry.
  local ok, result = callback_context.outside(false, request.wait, "play_and_wait", call)
  if ok and result then
    return true
  elseif ok then
    return false, "sound: it is still loading, and plays when it is ready"
  end
  local message = result
  handle:stop()
  if invocation and message ~= "interrupted" then
    invocation.entry.report(message)
  end
  return false, message
end

--- Plays a list as a sequence, and waits until it has been heard. Ctrl-C ends the wait and the sound.
---@param sound PlayerOne.AnySound
---@param opts? PlayerOne.PlayOptions
---@return PlayerOne.Handle|false, string?
function M.play_async(sound, opts)
  local handle = Handle.new(opts)
  local ok, message = play_and_wait(handle, sound, opts)
  follow_end(handle, opts)
  if not ok then
    return false, message
  end
  return handle
end

M.play_and_wait = M.play_async

--- Stops one voice, or everything.
---@param opts? { voice?: string|number }
function M.stop(opts)
  if not report.check_opts(opts) then
    return
  end
  local voice, err = marshal.copy((opts or {}).voice or nil, "opts.voice")
  if err then
    report.error(err)
  else
    channel.send("stop", voice)
  end
end

return M
