--- Plays a sound from the mixer, at the gain of its row.
local channel = require("player-one.host.channel")
local marshal = require("player-one.host.marshal")
local playback = require("player-one.features.play.playback")
local supervisor = require("player-one.host.supervisor")

local M = {}

--- The studio plays on it too. The control character keeps the name apart from users' voices.
M.VOICE = "\1audition"

--- Turns a list into the chord or the sequence that its entry would play.
---@param sound any
---@param entry? PlayerOne.Entry
---@return any
function M.as_one_sound(sound, entry)
  if not playback.is_list(sound) then
    return sound
  elseif entry and (entry.mode == "play" or entry.mode == "mix") then
    return { chord = sound }
  end
  return { sequence = sound }
end

---@param sound any
---@param entry? PlayerOne.Entry for its play options
---@param gain? number
function M.play(sound, entry, gain)
  local opts = vim.tbl_extend("force", entry and entry.opts or {}, { voice = M.VOICE, loop = false, delay = 0 })
  local call =
    marshal.copy({ id = 0, mode = "play", sound = M.as_one_sound(sound, entry), opts = opts, gain = gain }, "sound")
  if call then
    call.at = channel.now()
    supervisor.start()
    channel.send("play", call)
  end
end

function M.stop()
  channel.send("stop", M.VOICE)
end

return M
