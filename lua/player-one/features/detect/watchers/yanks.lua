--- Corrects `TextYankPost` for scripts:
--- - A script that yanks only to read text, and then restores the register, has not yanked for the user.
--- - A script that sets the register itself, as vim-visual-multi does, has yanked without the event.
local editor_state = require("player-one.action.editor_state")
local tracker = require("player-one.action.tracker")
local unnamed = require("player-one.features.detect.unnamed_register")

local M = {}

--- The unnamed register before the first yank of an action that runs a mapping or a command.
---@type { action?: PlayerOne.Action, before?: string, overwritten?: boolean }
local yank = {}

---@param action PlayerOne.Action
---@param key string
---@return boolean
local function may_yank(action, key)
  if action.mapped and (action.typed == "y" or action.typed == "Y") then
    return true
  end
  return key == "y" and action.ran_code == true
end

---@type PlayerOne.KeyHook
function M.key(action, key, mode)
  if yank.action ~= action and may_yank(action, key) and editor_state.takes_commands(mode) then
    yank = { action = action, before = unnamed.value() }
  end
end

function M.TextYankPost()
  unnamed.note_yank()
  if yank.action and yank.action == tracker.unresolved() and not yank.overwritten then
    yank.overwritten = unnamed.value() ~= yank.before
  end
end

---@type PlayerOne.InferHook
function M.infer(action, now, inference)
  if yank.action ~= action then
    return
  end
  local is_same = unnamed.value() == yank.before
  if is_same and yank.overwritten then
    inference.exclude("TextYankPost")
  elseif not is_same and not editor_state.edited(action.before, now) then
    inference.add("TextYankPost")
  end
end

return M
