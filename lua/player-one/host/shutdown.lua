--- Lets the host finish the quit sound after the editor has exited.
local channel = require("player-one.host.channel")

local M = {}

--- A host that has not answered by then is frozen or still writing its recording, and is killed.
local TIMEOUT_MS = 270

--- The voices that got a sound while the editor was exiting.
---@type (string|number)[]
local voices = {}

--- Call this for every sound. It remembers the voice if the editor is exiting.
---@param opts any the sound's play options
function M.track_sound(opts)
  if vim.in_fast_event() or vim.v.exiting == vim.NIL then
    return
  end
  local voice = type(opts) == "table" and opts.voice
  local is_valid = type(voice) == "string" or type(voice) == "number"
  table.insert(voices, is_valid and voice or 0)
end

--- Tells the host that the editor is exiting, and detaches from it once it has replied.
---@param can_outlive boolean whether the host's process can outlive the editor
function M.hand_off(can_outlive)
  if channel.desktop() then
    -- The desktop finishes the sound after the link has closed, so a slow link need not be waited for.
    channel.send("shutdown", voices, true)
  elseif channel.call_briefly(TIMEOUT_MS, "shutdown", voices, can_outlive) and can_outlive then
    channel.detach()
  end
end

return M
