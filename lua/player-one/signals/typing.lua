--- key_char, key_space, key_enter, key_backspace and completion_accept.
local action = require("player-one.action")

local M = {}

local NAMED = {
  [" "] = "key_space",
  ["\t"] = "key_space",
  ["\r"] = "key_enter",
  ["\n"] = "key_enter",
  ["\b"] = "key_backspace",
  ["\128kb"] = "key_backspace",
  ["\128kD"] = "key_backspace",
  ["\23"] = "key_backspace",
  ["\21"] = "key_backspace",
}

---@param emit PlayerOne.Emit
function M.TextChangedI(emit)
  local current = action.current()
  local byte = current.key:byte() or 0
  if current.mode:find("^[iR]") and (NAMED[current.key] or byte > 32 and byte ~= 128) then
    emit(NAMED[current.key] or "key_char")
  end
end

M.TextChangedP = M.TextChangedI

---@param emit PlayerOne.Emit
function M.CompleteDone(emit)
  if (vim.v.completed_item or {}).word and require("player-one.compat").completion_accepted(action.current().key) then
    emit("completion_accept")
  end
end

return M
