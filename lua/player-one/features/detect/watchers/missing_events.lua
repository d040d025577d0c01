--- Infers the events and keys that Neovim does not report:
--- - CTRL-C ends Insert mode without `InsertLeave`.
--- - `CursorMoved` does not fire in Insert mode, or while a smooth-scrolling plugin has it ignored.
--- - A hit-enter prompt holds back `CursorMoved` and `TextChanged`.
--- - `vim.on_key` misses a mapping that expands to no keys and schedules its work, as blink.cmp's do.
local compat = require("player-one.base.compat")
local editor_state = require("player-one.action.editor_state")
local effects = require("player-one.features.detect.effects")
local tracker = require("player-one.action.tracker")

local M = {}

--- `maptick` when the editor was last idle.
---@type integer?
local idle_maptick

function M.idle()
  -- Without `SafeState`, an idle moment may be missed, and an old key would be taken for the cause of a move.
  if compat.REPORTS_TYPED_KEYS then
    idle_maptick = compat.counters.maptick
  end
end

--- Begins an action if a key has been typed without being reported.
---@return PlayerOne.Action?
local function begin_for_missed_key()
  if not idle_maptick or idle_maptick == compat.counters.maptick or tracker.current() then
    return nil
  end
  local action = tracker.begin_without_key()
  tracker.note_code(action)
  return action
end

function M.InsertLeave()
  local action = begin_for_missed_key()
  if action then
    tracker.compare_with(action, editor_state.now("i"))
  end
end

function M.CursorMoved()
  if begin_for_missed_key() then
    effects.add("CursorMoved")
  end
end

M.CursorMovedI = M.CursorMoved
M.CmdlineChanged = begin_for_missed_key

---@type PlayerOne.InferHook
function M.infer(action, now, inference)
  if action.before.mode_group == "insert" then
    inference.add("InsertLeave")
  end
  if action.has_edited then
    inference.add("TextChanged")
  end
  if editor_state.moved(action.before, now) then
    inference.add("CursorMoved")
  end
end

return M
