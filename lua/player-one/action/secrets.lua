--- Decides whether a key may be part of a password, and hides such keys. Passwords are typed in terminals and in the
--- prompts of scripts.
local compat = require("player-one.base.compat")
local keycodes = require("player-one.action.keycodes")
local tracker = require("player-one.action.tracker")

local M = {}

--- Stands for a hidden key. No key has this code.
M.HIDDEN = "\0"

local NEVER_HIDDEN = keycodes.set("<CR> <kEnter> <BS>")

---@param mode string
---@param is_read_by_lua boolean a Lua script is waiting for the key in `getchar()`
---@return boolean
function M.may_be_secret(mode, is_read_by_lua)
  if mode == "t" or (mode:find("^c") and vim.fn.getcmdtype():find("[@-]")) then
    return true
  elseif compat.counters.no_mapping == 0 or mode:find("^r") then
    return false
  elseif is_read_by_lua or vim.fn.expand("<sfile>") ~= "" then
    return true
  end
  -- A command such as `f` waits for its character as `getchar()` does, but it runs no code.
  local action = tracker.current()
  local is_plain_command = action and not action.began_in_script and not tracker.may_feed_keys(action, mode)
  return not is_plain_command and compat.is_counter_set("no_mapping")
end

---@param keys string
---@return string
function M.hide(keys)
  local shown = vim.tbl_map(function(key)
    return NEVER_HIDDEN[key] and key or M.HIDDEN
  end, keycodes.split(keys))
  return table.concat(shown)
end

return M
