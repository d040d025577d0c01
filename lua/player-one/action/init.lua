--- Follows the user's keys, so that the theme knows which action an event belongs to, and whether that is a replay.
local compat = require("player-one.base.compat")
local ex_commands = require("player-one.action.ex_commands")
local keys = require("player-one.action.keys")
local replay = require("player-one.action.replay")
local tracker = require("player-one.action.tracker")

local api = vim.api

local M = {}

--- Not the group PlayerOne, which users clear.
local GROUP = "PlayerOneDetect"

local function on_command_line()
  local action, kind = tracker.current(), vim.fn.getcmdtype()
  -- An expression runs code too, and so does the answer to a script's prompt.
  if not action or not kind:find("[:=@-]") or vim.v.event.abort then
    return
  end
  local commands = kind == ":" and ex_commands.names(vim.fn.getcmdline()) or {}
  tracker.note_code(action, commands)
  replay.on_command_line(action, commands)
end

---@param listener PlayerOne.ActionListener
---@return integer group for more autocmds, which `stop` removes too
function M.start(listener)
  tracker.start(listener)
  keys.start(listener)
  replay.start()
  local group = api.nvim_create_augroup(GROUP, { clear = true })
  api.nvim_create_autocmd("CmdlineLeave", { group = group, desc = "Read the command", callback = on_command_line })
  if compat.REPORTS_TYPED_KEYS then
    api.nvim_create_autocmd("SafeState", { group = group, desc = "End the action", callback = tracker.on_idle })
  end
  return group
end

function M.stop()
  api.nvim_create_augroup(GROUP, { clear = true })
  keys.stop()
  replay.stop()
  tracker.stop()
end

return M
