--- Text to speech. Utterances are queued on their own voice.
local ask = require("player-one.host.request").ask
local callback_context = require("player-one.features.play.callback_context")
local channel = require("player-one.host.channel")
local playback = require("player-one.features.play.playback")
local report = require("player-one.base.report")

---@class PlayerOne.Speech
local M = {}

local VOICE = "speech"

---@type PlayerOne.SpeechOptions
local defaults = {}

---@param opts any
---@return table
local function table_of(opts)
  if not report.check_opts(opts) then
    return {}
  end
  return opts or {}
end

---@param text string
---@param opts? PlayerOne.SpeechOptions
---@return PlayerOne.Handle
function M.say(text, opts)
  opts = table_of(opts)
  local sound = vim.tbl_extend("force", defaults, opts, { speech = text or false })
  -- A speaker takes precedence over a language, so an explicit language must drop the default speaker.
  if opts.language ~= nil then
    sound.speaker = opts.speaker
  end
  sound.on_end = nil
  local invocation = callback_context.current()
  -- Outside the entry's context, so that its utterances are queued instead of dropped as key repeats.
  return callback_context.outside(
    callback_context.is_alert(),
    playback.append,
    sound,
    { voice = VOICE, volume = invocation and math.min(16, invocation.gain), on_end = opts.on_end }
  )
end

--- Reads the defaults of `say`, and with an argument replaces them.
---@param opts? PlayerOne.SpeechOptions
---@return PlayerOne.SpeechOptions
function M.defaults(opts)
  if opts ~= nil then
    defaults = vim.deepcopy(table_of(opts))
  end
  return vim.deepcopy(defaults)
end

function M.pause()
  channel.send("pause", VOICE, true)
end

function M.resume()
  channel.send("pause", VOICE, false)
end

function M.stop()
  playback.stop({ voice = VOICE })
end

---@return { playing?: boolean, paused?: boolean }
local function state()
  return channel.is_open() and ask("state", { voice = VOICE }) or {}
end

--- Whether an utterance is under way, paused or not.
---@return boolean
function M.is_speaking()
  return state().playing == true
end

---@return boolean
function M.is_paused()
  return state().paused == true
end

---@return { name: string, language: string }[]|false, string?
function M.speakers()
  return ask("speakers")
end

return M
