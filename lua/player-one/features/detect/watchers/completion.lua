--- Detects `completion_accept` for the built-in menu, and waits briefly for a completion plugin to report an accept.
local editor_state = require("player-one.action.editor_state")
local effects = require("player-one.features.detect.effects")
local integrations = require("player-one.features.detect.integrations")
local keycodes = require("player-one.action.keycodes")
local tracker = require("player-one.action.tracker")

local M = {}

--- A plugin's public event reports an accept after the text has changed. blink.cmp waits 100 ms for its server.
local ACCEPT_MS = 120
local COMPLETION_PLUGINS = { "blink", "cmp", "coc" }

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
    integrations.connect("coc", "on_expression", vim.fn.getcmdline())
  end
end

---@type PlayerOne.InferHook
function M.infer(action, now, inference)
  if state.closed_by_enter == action and now.line_count == action.before.line_count then
    inference.add("completion_accept")
  end
end

---@param action PlayerOne.Action
---@param now PlayerOne.EditorState
---@return integer?
function M.delay(action, now)
  local stays_typing = action.before.mode_group == "insert"
    and (now.mode_group == "insert" or now.mode_group == "select")
  local by_plugin = action.ran_code or action.mapped
  -- If the text changed before Neovim reported the key, only the event shows it.
  local changed_text = editor_state.edited(action.before, now) or effects.has(action, "TextChangedI")
  if not stays_typing or not by_plugin or not changed_text then
    return nil
  elseif vim.fn.pumvisible() == 1 then
    return nil
  end
  for _, plugin in ipairs(COMPLETION_PLUGINS) do
    if integrations.call(plugin, "reports_early") then
      return nil
    end
  end
  return ACCEPT_MS
end

return M
