--- Voice settings, holding and releasing voices, and background music.
local Handle = require("player-one.features.play.handle")
local callback_context = require("player-one.features.play.callback_context")
local channel = require("player-one.host.channel")
local host_state = require("player-one.features.host_state")
local marshal = require("player-one.host.marshal")
local playback = require("player-one.features.play.playback")
local report = require("player-one.base.report")

---@class PlayerOne.Voices
local M = {}

--- The control character keeps this name apart from users' voices.
local MUSIC_VOICE = "\1music"

local timbres = host_state.new("voices", "voice")
local track = Handle.new()

--- Adds to the settings that a voice gives its tones and melodies. Without settings, it clears them.
---@param name string|number
---@param settings? PlayerOne.Timbre
function M.voice(name, settings)
  local copy, err = marshal.copy(settings or {}, "settings")
  if type(name) ~= "string" and type(name) ~= "number" then
    err = report.expected("voice", "a number or a name", name)
  elseif not err and type(copy) ~= "table" then
    err = report.expected("settings", "a table", settings)
  end
  if err then
    report.error(err)
    return
  end
  local key = tostring(name)
  local before = timbres.get(key)
  local merged = copy
  if settings and before then
    merged = vim.tbl_extend("force", before, copy)
  end
  -- The meaning of `parameter` depends on the waveform, so a new waveform drops the old value.
  if copy.waveform ~= nil then
    merged.parameter = copy.parameter
  end
  timbres.set(key, merged)
end

--- Holds new sounds on all voices until `release`.
M.hold = callback_context.hold

--- Starts all held sounds on the same sample.
function M.release()
  callback_context.release()
  channel.send("release")
end

--- Starts the background track, replacing the previous one. Without a sound, returns the handle of the current track.
---@param sound? PlayerOne.AnySound
---@param opts? PlayerOne.PlayOptions
---@return PlayerOne.Handle
function M.music(sound, opts)
  if report.check_opts(opts) and sound ~= nil then
    local whole = playback.is_list(sound) and { sequence = sound } or sound
    track = playback.play(whole, vim.tbl_extend("force", opts or {}, { voice = MUSIC_VOICE }))
  end
  return track
end

return M
