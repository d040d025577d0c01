--- Detects `key_char`, `key_space`, `key_enter` and `key_backspace`, and typing on the command line. For low latency,
--- they are reported before other plugins' autocmds run: at the key for a plain character, or else at the first edit.
local compat = require("player-one.base.compat")
local editor_state = require("player-one.action.editor_state")
local effects = require("player-one.features.detect.effects")
local keycodes = require("player-one.action.keycodes")
local secrets = require("player-one.action.secrets")
local text_edits = require("player-one.features.detect.text_edits")
local tracker = require("player-one.action.tracker")

local M = {}

--- Before 0.10, a key that seems typed may be the first of a mapping that goes on to do something else.
local REPORTS_EARLY = compat.REPORTS_TYPED_KEYS

---@type table<string, string>
local SIGNAL_BY_KEY = {}
for signal, names in pairs({
  key_space = "<Space> <Tab> <S-Space>",
  key_enter = "<CR> <NL> <kEnter> <S-CR>",
  key_backspace = "<BS> <C-h> <Del> <C-w> <C-u> <S-BS>",
}) do
  for key in pairs(keycodes.set(names)) do
    SIGNAL_BY_KEY[key] = signal
  end
end

local state = {
  --- The last key, after mappings. Empty if it went to a command line, such as that of CTRL-R =.
  last_key = "",
  --- The last action that edited the text, and the key that made its first edit.
  ---@type PlayerOne.Action?
  editing_action = nil,
  editing_key = "",
}

---@param key string
---@return boolean
local function is_character(key)
  local byte = key:byte() or 0
  return key == secrets.HIDDEN or (byte >= 32 and byte ~= 127 and byte ~= 128)
end

--- The signal that a key gives when it is typed as text.
---@param key string
---@return string?
local function signal_of(key)
  if SIGNAL_BY_KEY[key] then
    return SIGNAL_BY_KEY[key]
  elseif is_character(key) then
    return "key_char"
  end
end

---@param action PlayerOne.Action
---@return boolean
local function is_typing(action)
  return action.typed ~= nil
    and action.before.mode_group == "insert"
    and editor_state.mode_group(action.typed_in) == "insert"
end

---@param signal string
local function report_early(signal)
  effects.add(signal)
  effects.add(vim.fn.pumvisible() == 1 and "TextChangedP" or "TextChangedI")
  effects.resolve_early(false)
end

---@type PlayerOne.KeyHook
function M.key(action, key, mode)
  state.last_key = mode == "c" and "" or key
  local is_only_key = action.keys == key and not action.mapped and mode == action.before.mode
  if not REPORTS_EARLY or not is_only_key or not is_character(key) then
    return
  end
  local mode_group = editor_state.mode_group(mode)
  if mode_group == "cmdline" then
    effects.add("CmdlineChanged")
    effects.resolve_early(false)
  elseif mode_group == "select" or (mode_group == "insert" and not mode:find("x$")) then
    report_early(assert(signal_of(key)))
  end
end

---@param action PlayerOne.Action
function M.change(action)
  if state.editing_action ~= action then
    state.editing_action, state.editing_key = action, state.last_key
  end
  if not REPORTS_EARLY or not is_typing(action) then
    return
  end
  local signal = signal_of(action.typed)
  -- With the menu open, Enter may be accepting an item.
  local is_unsure = signal == "key_enter" and vim.fn.pumvisible() == 1
  if signal and signal == signal_of(state.last_key) and not is_unsure then
    report_early(signal)
  end
end

--- Whether the cursor moved past the typed character, as an auto-pairs plugin does for a closing bracket.
---@param typed string
---@param before PlayerOne.EditorState
---@param now PlayerOne.EditorState
---@return boolean
local function stepped_over(typed, before, now)
  if not editor_state.moved(before, now) then
    return false
  end
  return vim.endswith(vim.api.nvim_get_current_line():sub(1, now.column), typed)
end

--- The signal for typing that can only be recognized afterwards, because a mapping did it with other keys or the API.
---@param action PlayerOne.Action
---@param now PlayerOne.EditorState
---@return string?
local function infer_signal(action, now)
  if not is_typing(action) or now.mode_group ~= "insert" then
    return nil
  end
  local before, signal = action.before, signal_of(action.typed)
  if not editor_state.edited(before, now) then
    if stepped_over(action.typed, before, now) then
      return signal
    end
  elseif is_character(action.typed) then
    return signal
  elseif signal == "key_enter" and now.line_count > before.line_count then
    return signal
  elseif signal == "key_backspace" and text_edits.shortened() then
    return signal
  elseif state.editing_action == action and not action.ran_code then
    return signal_of(state.editing_key)
  end
end

---@type PlayerOne.InferHook
function M.infer(action, now, inference)
  local stays_typing = now.mode_group == "insert" or now.mode_group == "select"
  if action.before.mode_group == "insert" and stays_typing and editor_state.edited(action.before, now) then
    -- The event does not fire if a mapping leaves Insert mode to make its edit, or to select a snippet's field.
    inference.add("TextChangedI")
  end
  local signal = infer_signal(action, now)
  if not signal then
    return
  end
  inference.add(signal)
  if action.mapped then
    -- Multi-cursor plugins type by deleting and putting.
    inference.exclude("delete")
    inference.exclude("paste")
    inference.exclude("TextYankPost")
  end
end

--- The text has been inserted by now, so a theme's callback may run too.
function M.CursorMovedI()
  local action = tracker.unresolved()
  if not action or not is_typing(action) then
    return
  end
  local may_accept_completion = action.ran_code and not is_character(action.typed)
  if not may_accept_completion and infer_signal(action, editor_state.now()) then
    effects.resolve_early(true)
  end
end

M.TextChangedI = M.CursorMovedI
M.TextChangedP = M.CursorMovedI

return M
