--- key_char, key_space, key_enter and key_backspace. Typing is reported as early as it is certain, ahead of the
--- autocmds of other plugins: at the key if that is a plain character, and else at the first change to the text.
local changes = require("player-one.listen.changes")
local compat = require("player-one.base.compat")
local course = require("player-one.listen.course")
local keycodes = require("player-one.listen.keycodes")
local state = require("player-one.listen.state")

local M = {}

--- Before 0.10, the key that passes for typed may be the first of many, which go on to something more telling.
local REPORTS_EARLY = compat.TELLS_TYPED_KEYS

---@type table<string, string>
local NAMED = {}
for signal, names in pairs({
  key_space = "<Space> <Tab> <S-Space>",
  key_enter = "<CR> <NL> <kEnter> <S-CR>",
  key_backspace = "<BS> <C-h> <Del> <C-w> <C-u> <S-BS>",
}) do
  for key in pairs(keycodes.set(names)) do
    NAMED[key] = signal
  end
end

--- The last key that Neovim acted on, and the one that made the action's first change.
local last_key, changing_key = "", ""
---@type PlayerOne.Action?
local changed

---@param key string
---@return boolean
local function is_character(key)
  local byte = key:byte() or 0
  return byte >= 32 and byte ~= 127 and byte ~= 128
end

--- The signal that a key gives when it is typed as text.
---@param key string
---@return string?
local function signal_of(key)
  if NAMED[key] then
    return NAMED[key]
  elseif is_character(key) then
    return "key_char"
  end
end

---@param action PlayerOne.Action
---@return boolean
local function is_typing(action)
  return action.typed ~= nil and action.before.family == "insert" and state.family(action.typed_in) == "insert"
end

---@param signal string
local function report_early(signal)
  course.note(signal)
  course.note(vim.fn.pumvisible() == 1 and "TextChangedP" or "TextChangedI")
  course.hurry(false)
end

---@type PlayerOne.KeyHook
function M.key(action, key, mode)
  last_key = key
  local is_only_key = action.keys == key and not action.mapped and mode == action.before.mode
  if not REPORTS_EARLY or not is_only_key or not is_character(key) then
    return
  end
  local family = state.family(mode)
  if family == "cmdline" then
    course.note("CmdlineChanged")
    course.hurry(false)
  elseif family == "select" or (family == "insert" and not mode:find("x$")) then
    report_early(signal_of(key))
  end
end

---@param action PlayerOne.Action
function M.change(action)
  if changed ~= action then
    changed, changing_key = action, last_key
  end
  if not REPORTS_EARLY or not is_typing(action) then
    return
  end
  local signal = signal_of(action.typed)
  -- With the menu open, Enter may be accepting an item.
  local is_unsure = signal == "key_enter" and vim.fn.pumvisible() == 1
  if signal and signal == signal_of(last_key) and not is_unsure then
    report_early(signal)
  end
end

---@param typed string
---@param before PlayerOne.State
---@param now PlayerOne.State
---@return boolean
local function stepped_over(typed, before, now)
  if not state.moved(before, now) then
    return false
  end
  return vim.endswith(vim.api.nvim_get_current_line():sub(1, now.column), typed)
end

--- The signal of typing that only shows afterwards, because a mapping did it by other keys or through the API.
---@param action PlayerOne.Action
---@param now PlayerOne.State
---@return string?
local function signal_in_hindsight(action, now)
  if not is_typing(action) or now.family ~= "insert" then
    return nil
  end
  local before, signal = action.before, signal_of(action.typed)
  if not state.edited(before, now) then
    if stepped_over(action.typed, before, now) then
      return signal
    end
  elseif is_character(action.typed) then
    return signal
  elseif signal == "key_enter" and now.line_count > before.line_count then
    return signal
  elseif signal == "key_backspace" and changes.shortened() then
    return signal
  elseif changed == action and not action.ran_code then
    return signal_of(changing_key)
  end
end

---@type PlayerOne.Judge
function M.judge(action, now, verdict)
  local stays_typing = now.family == "insert" or now.family == "select"
  if action.before.family == "insert" and stays_typing and state.edited(action.before, now) then
    -- The event does not come if a mapping leaves Insert mode to make its change, or to select a snippet's field.
    verdict.find("TextChangedI")
  end
  local signal = signal_in_hindsight(action, now)
  if not signal then
    return
  end
  verdict.find(signal)
  if action.mapped then
    -- Plugins with many cursors type by deleting and putting.
    verdict.deny("delete")
    verdict.deny("paste")
    verdict.deny("TextYankPost")
  end
end

--- The text is typed now, so a theme's callback may run too.
function M.CursorMovedI()
  local action = course.undecided()
  if not action or not is_typing(action) then
    return
  end
  local could_accept = action.ran_code and not is_character(action.typed)
  if not could_accept and signal_in_hindsight(action, state.now()) then
    course.hurry(true)
  end
end

M.TextChangedI = M.CursorMovedI
M.TextChangedP = M.CursorMovedI

return M
