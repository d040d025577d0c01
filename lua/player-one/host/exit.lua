--- Leaving the editor: the quit sound gets a moment, and then the host goes.
local channel = require("player-one.host.channel")

local M = {}

--- With the time that stopping takes, the exit is delayed by less than 300 ms.
local LINGER_MS = 270

--- The voices that were given a sound while the editor was exiting.
---@type (string|number)[]
local voices = {}

--- Learns of a sound, in case it is the editor's last.
---@param opts any its play options
function M.note_sound(opts)
  if vim.in_fast_event() or vim.v.exiting == vim.NIL then
    return
  end
  local voice = type(opts) == "table" and opts.voice
  if type(voice) ~= "string" and type(voice) ~= "number" then
    voice = 0
  end
  table.insert(voices, voice)
end

--- Waits, for a moment at most, until the last sounds have been heard.
function M.linger()
  if #voices == 0 then
    return
  end
  local heard = false
  channel.call(function()
    heard = true
  end, "drain", voices)
  vim.wait(LINGER_MS, function()
    return heard
  end, 5)
end

---@param on_leave fun()
function M.watch(on_leave)
  -- Not in the group PlayerOne, which users clear.
  local group = vim.api.nvim_create_augroup("PlayerOneHost", { clear = true })
  vim.api.nvim_create_autocmd("VimLeave", { group = group, desc = "Stop the sound host", callback = on_leave })
end

return M
