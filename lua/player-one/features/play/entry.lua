--- Plays a theme's entry through its callback, or through the playing function of its mode.
local callback_context = require("player-one.features.play.callback_context")
local playback = require("player-one.features.play.playback")

local M = {}

---@param entry PlayerOne.Entry
---@param args PlayerOne.Args
local function play(entry, args)
  if entry.callback then
    entry.callback(vim.deepcopy(entry.sound), args)
  else
    playback[entry.mode](entry.sound)
  end
end

---@param invocation PlayerOne.Invocation
---@param args PlayerOne.Args
function M.run(invocation, args)
  local entry = invocation.entry
  local ok, err = callback_context.run(invocation, play, entry, args)
  if not ok then
    entry.report(entry.path .. ".callback: " .. tostring(err))
  end
end

return M
