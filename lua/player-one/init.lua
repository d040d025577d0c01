--- player-one.nvim: 8-bit sound for Neovim. This module is the public API; see `:help player-one`.
local attach = require("player-one.theme.attach")
local channel = require("player-one.host.channel")
local mute = require("player-one.play.mute")
local options = require("player-one.base.options")
local playback = require("player-one.play.playback")
local request = require("player-one.host.request")
local snapshot = require("player-one.base.snapshot")
local startup = require("player-one.theme.startup")
local supervisor = require("player-one.host.supervisor")
local theme = require("player-one.theme")

--- The options can be read as fields too.
---@class PlayerOne: PlayerOne.Options, PlayerOne.Voices, PlayerOne.NamedSounds
---@field speech PlayerOne.Speech
---@field mic PlayerOne.Mic
local M = {
  load_theme = theme.switch,
  enable = theme.enable,
  disable = theme.disable,
  toggle = theme.toggle,
  emit = attach.emit,
  mute = mute.mute,
  unmute = mute.unmute,

  play = playback.play,
  append = playback.append,
  mix = playback.mix,
  play_async = playback.play_async,
  play_and_wait = playback.play_and_wait,
  stop = playback.stop,
}

for name in ("voice hold release music"):gmatch("%S+") do
  M[name] = function(...)
    return require("player-one.features.voices")[name](...)
  end
end

for name in ("define undefine sounds save unsave export_sounds import_sounds render encode mutate"):gmatch("%S+") do
  M[name] = function(...)
    return require("player-one.features.named_sounds")[name](...)
  end
end

--- Makes a buffer of samples that Lua can read and write.
---@param spec PlayerOne.BufferSpec
---@return PlayerOne.Buffer|false, string? message
function M.buffer(spec)
  return require("player-one.features.buffers").new(spec)
end

---@param opts? PlayerOne.Config|PlayerOne.Theme|string options, a theme, or a theme's name
function M.setup(opts)
  options.apply(opts)
  startup.start()
  snapshot.take()
end

--- Returns the master volume, after setting it if one is given.
---@param volume? number 0 to 1
---@return number
function M.volume(volume)
  if volume ~= nil then
    options.set("master_volume", volume)
  end
  return options.current().master_volume
end

--- Returns the limit and the use of the sound cache in MB, after setting the limit if one is given.
---@param limit? number
---@return number|false limit, number|string used_or_message
function M.cache_size(limit)
  if limit ~= nil then
    local ok, message = options.set("cache_size", limit)
    if not ok then
      return false, assert(message)
    end
  end
  local used = 0
  if channel.is_open() then
    used = request.ask("cache_use") or 0
  end
  return options.current().cache_size, used
end

--- The same as `:PlayerOne restart`, for configurations written for jackplus-xyz/player-one.nvim.
---@return boolean ok false if the host has failed to start
function M.reload_binary()
  supervisor.restart()
  return supervisor.status() ~= "off"
end

--- The state of the host and its output. Starts the host if necessary, and waits for its reply.
---@return PlayerOne.Status|false, string?
function M.status()
  return request.ask("status")
end

--- A short text for a status line. Never blocks.
---@return string
function M.statusline()
  return require("player-one.features.ui.status").short()
end

return setmetatable(M, {
  __index = function(_, key)
    if key == "speech" then
      return require("player-one.features.speech")
    elseif key == "mic" then
      return require("player-one.features.microphone")
    end
    return options.current()[key]
  end,
})
