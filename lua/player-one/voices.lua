--- Settings that stay on a voice, holding voices, and the voice that music has to itself.
local host = require("player-one.host")
local report = require("player-one.report")
local utils = require("player-one.utils")
local wire = require("player-one.host.wire")

---@class PlayerOne.Playing
local M = {}

--- No user's voice has a control character in its name.
local MUSIC_VOICE = "\1music"

---@type table<string, PlayerOne.Timbre>
local timbres = {}
local track = require("player-one.handle").new()

function host.restore.voices()
  for name, timbre in pairs(timbres) do
    host.change("voice", function()
      timbres[name] = timbres[name] ~= timbre and timbres[name] or nil
    end, name, timbre)
  end
end

--- Adds to the settings that a voice gives its tones and melodies. Without settings, it clears them.
---@param name string|number
---@param settings? PlayerOne.Timbre
function M.voice(name, settings)
  local copy, fault = wire.copy(settings or {}, "settings")
  if type(name) ~= "string" and type(name) ~= "number" then
    fault = "voice: expected a number or a name, got " .. report.show(name)
  elseif not fault and type(copy) ~= "table" then
    fault = "settings: expected a table, got " .. report.show(settings)
  end
  if fault then
    report.error(fault)
    return
  end
  local key = tostring(name)
  local before = timbres[key]
  local merged = vim.tbl_extend("force", settings and before or {}, copy)
  -- A parameter belongs to the waveform that it came with.
  merged.parameter = copy.parameter or (copy.waveform == nil and merged.parameter or nil)
  timbres[key] = merged
  host.change("voice", function()
    if timbres[key] == merged then
      timbres[key] = before
    end
  end, key, merged)
end

--- Holds new sounds on all voices until `release`.
function M.hold()
  utils.holder = utils.firing or true
end

--- Starts all that was held, on the same sample.
function M.release()
  utils.holder = false
  host.follow("release")
end

--- Starts the one background track. Without a sound, it returns the handle of the present one.
---@param sound? PlayerOne.AnySound
---@param opts? PlayerOne.PlayOptions
---@return PlayerOne.Handle
function M.music(sound, opts)
  if opts ~= nil and type(opts) ~= "table" then
    report.error("opts: expected a table, got " .. report.show(opts))
  elseif sound ~= nil then
    local is_list = type(sound) == "table" and getmetatable(sound) == nil and type(sound[1] or 0) ~= "number"
    track = utils.play(
      is_list and { sequence = sound } or sound,
      vim.tbl_extend("force", opts or {}, { voice = MUSIC_VOICE })
    )
  end
  return track
end

return M
