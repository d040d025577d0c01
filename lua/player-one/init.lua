--- player-one.nvim: 8-bit sound for Neovim. This module is the public API; see `:help player-one`.
local attach = require("player-one.theme.attach")
local options = require("player-one.base.options")
local snapshot = require("player-one.base.snapshot")
local startup = require("player-one.theme.startup")
local supervisor = require("player-one.host.supervisor")
local theme = require("player-one.theme")

--- The options can be read as fields too.
---@class PlayerOne: PlayerOne.Options, PlayerOne.Playback, PlayerOne.Controls, PlayerOne.Voices, PlayerOne.NamedSounds
---@field speech PlayerOne.Speech
---@field mic PlayerOne.Mic
local M = {
  load_theme = theme.switch,
  enable = theme.enable,
  disable = theme.disable,
  toggle = theme.toggle,
  emit = attach.emit,
}

--- Adds functions of a feature, which is loaded at the first call of one.
---@param feature string
---@param names string
local function forward(feature, names)
  for name in names:gmatch("%S+") do
    M[name] = function(...)
      return require(feature)[name](...)
    end
  end
end

forward("player-one.features.play.playback", "play append mix play_async play_and_wait stop")
forward("player-one.features.host_controls", "mute unmute status cache_size")
forward("player-one.features.voices", "voice hold release music")
forward("player-one.features.named_sounds", "define undefine sounds save unsave export_sounds import_sounds")
forward("player-one.features.named_sounds", "render encode mutate")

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

--- The same as `:PlayerOne restart`, for configurations written for jackplus-xyz/player-one.nvim.
---@return boolean ok false if the host has failed to start
function M.reload_binary()
  supervisor.restart()
  return supervisor.status() ~= "off"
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
