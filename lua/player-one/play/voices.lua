--- Settings that stay on a voice, holding voices, and the voice that music has to itself.
local channel = require("player-one.host.channel")
local firing = require("player-one.play.firing")
local modes = require("player-one.play.modes")
local report = require("player-one.base.report")
local wire = require("player-one.host.wire")

---@class PlayerOne.Playing
local M = {}

--- No user's voice has a control character in its name.
local MUSIC_VOICE = "\1music"

local timbres = require("player-one.play.kept").new("voices", "voice")
local track = require("player-one.play.handle").new()

--- Adds to the settings that a voice gives its tones and melodies. Without settings, it clears them.
---@param name string|number
---@param settings? PlayerOne.Timbre
function M.voice(name, settings)
  local copy, fault = wire.copy(settings or {}, "settings")
  if type(name) ~= "string" and type(name) ~= "number" then
    fault = report.expected("voice", "a number or a name", name)
  elseif not fault and type(copy) ~= "table" then
    fault = report.expected("settings", "a table", settings)
  end
  if fault then
    report.error(fault)
    return
  end
  local key = tostring(name)
  local before = timbres.get(key)
  local merged = copy
  if settings and before then
    merged = vim.tbl_extend("force", before, copy)
  end
  -- A parameter belongs to the waveform that it came with.
  if copy.waveform ~= nil then
    merged.parameter = copy.parameter
  end
  timbres.set(key, merged)
end

--- Holds new sounds on all voices until `release`.
M.hold = firing.hold

--- Starts all that was held, on the same sample.
function M.release()
  firing.release()
  channel.send("release")
end

--- Starts the one background track. Without a sound, it returns the handle of the present one.
---@param sound? PlayerOne.AnySound
---@param opts? PlayerOne.PlayOptions
---@return PlayerOne.Handle
function M.music(sound, opts)
  if report.check_opts(opts) and sound ~= nil then
    if modes.is_list(sound) then
      sound = { sequence = sound }
    end
    track = modes.play(sound, vim.tbl_extend("force", opts or {}, { voice = MUSIC_VOICE }))
  end
  return track
end

return M
