--- Detects `completion_accept` for the built-in menu. Completion plugins have integrations.
local editor_state = require("player-one.action.editor_state")
local effects = require("player-one.features.detect.effects")
local integrations = require("player-one.features.detect.integrations")
local keycodes = require("player-one.action.keycodes")
local tracker = require("player-one.action.tracker")

local M = {}

local CTRL_Y = "\25"
local ENTER = keycodes.set("<CR> <NL> <kEnter>")

local state = {
  last_key = "",
  was_menu_open = false,
  --- The last action in which Enter closed the built-in menu. That is an accept unless it also inserted a line.
  ---@type PlayerOne.Action?
  closed_by_enter = nil,
}

---@type PlayerOne.KeyHook
function M.key(_, key, mode)
  if editor_state.mode_group(mode) == "insert" then
    state.last_key, state.was_menu_open = key, vim.fn.pumvisible() == 1
    -- Completion plugins load when Insert mode starts, and an accept may come before the editor is idle.
    integrations.attach_loaded()
  end
end

function M.CompleteDone()
  local action = tracker.unresolved()
  if not action or not (vim.v.completed_item or {}).word then
    return
  end
  -- Without a menu, 0.12 gives the reason "accept" for any key, so the reason alone is not enough.
  if state.last_key == CTRL_Y then
    effects.add("completion_accept")
  elseif state.was_menu_open and ENTER[state.last_key] then
    state.closed_by_enter = action
  elseif state.was_menu_open and vim.v.event.reason == "accept" then
    effects.add("completion_accept")
  end
end

function M.CmdlineLeave()
  if vim.g.did_coc_loaded and vim.fn.getcmdtype() == "=" then
    integrations.load("coc")
    integrations.call("coc", "on_expression", vim.fn.getcmdline())
  end
end

---@type PlayerOne.InferHook
function M.infer(action, now, inference)
  if state.closed_by_enter == action and now.line_count == action.before.line_count then
    inference.add("completion_accept")
  end
end

return M
