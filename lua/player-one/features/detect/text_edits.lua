--- Records the edits that the latest action makes to the buffer in which it started, and classifies them, for example
--- as a deletion, an undo or a redo.
local compat = require("player-one.base.compat")
local tracker = require("player-one.action.tracker")

local M = {}

--- The first edits are enough to classify an action, and a large one must not slow the editor down.
local MAX_EDITS = 32

--- One edit, as `on_bytes` reports it.
---@class PlayerOne.Splice
---@field row integer from 0
---@field column integer
---@field removed integer bytes
---@field removed_rows integer
---@field added integer bytes

local state = {
  ---@type PlayerOne.Action?
  action = nil,
  ---@type PlayerOne.EditorState?
  before = nil,
  ---@type fun(action: PlayerOne.Action)
  on_change = nil,
  ---@type PlayerOne.Splice[]
  splices = {},
  --- `changenr()` during each edit.
  ---@type integer[]
  numbers = {},
  --- `changenr()` before the first edit.
  number_before = 0,
  --- The buffers that have our `nvim_buf_attach` callbacks.
  ---@type table<integer, boolean>
  attached = {},
}

--- Records the change number of an edit. Returns true if the callbacks should detach from the buffer.
---@param buffer integer
---@return boolean
local function record_edit(buffer)
  local action = state.action
  local wanted = action and action.before.buffer == buffer and action.phase ~= "ended" and not action.replay
  if not wanted or compat.is_counter_set("got_int") or #state.numbers >= MAX_EDITS then
    state.attached[buffer] = nil
    return true
  end
  local ok, number = pcall(vim.fn.changenr)
  if ok then
    table.insert(state.numbers, number)
    tracker.note_edit(state.action)
  end
  return false
end

local CALLBACKS = {
  on_bytes = function(_, buffer, _, row, column, _, removed_rows, _, removed, _, _, added)
    if record_edit(buffer) then
      return true
    end
    local splice = { row = row, column = column, removed = removed, removed_rows = removed_rows, added = added }
    table.insert(state.splices, splice)
  end,
  on_lines = function(_, buffer)
    if record_edit(buffer) then
      return true
    elseif tracker.unresolved() then
      state.on_change(state.action)
    end
  end,
  on_detach = function(_, buffer)
    state.attached[buffer] = nil
  end,
}

---@param action PlayerOne.Action
---@param callback fun(action: PlayerOne.Action) runs after each edit, before any autocmd, while the text is locked
function M.track(action, callback)
  local buffer = action.before.buffer
  local is_same_text = state.before and state.before.buffer == buffer and state.before.tick == action.before.tick
  if not is_same_text then
    state.number_before = vim.fn.changenr()
  end
  state.action, state.before, state.on_change = action, action.before, callback
  state.splices, state.numbers = {}, {}
  if not state.attached[buffer] and action.before.mode_group ~= "terminal" then
    state.attached[buffer] = vim.api.nvim_buf_attach(buffer, false, CALLBACKS)
  end
end

---@param test fun(splice: PlayerOne.Splice): boolean
---@return boolean
function M.any_splice(test)
  return #vim.tbl_filter(test, state.splices) > 0
end

---@return boolean
function M.shortened()
  local growth = 0
  for _, splice in ipairs(state.splices) do
    growth = growth + splice.added - splice.removed
  end
  return growth < 0
end

--- Whether the action removed text and added none.
---@return boolean
function M.only_removed()
  return #state.splices > 0 and not M.any_splice(function(splice)
    return splice.added > 0
  end)
end

--- Whether the action was an undo or a redo. A new edit gets its change number before the text changes, and a redo gets
--- it afterwards. That distinguishes them without `undotree()`, which copies the whole history.
---@param before PlayerOne.EditorState
---@param now PlayerOne.EditorState
---@return "undo"|"redo"|nil
function M.undo_direction(before, now)
  if #state.numbers == 0 or now.buffer ~= before.buffer then
    return nil
  end
  local number, number_before, numbers = vim.fn.changenr(), state.number_before, state.numbers
  if number < number_before then
    return "undo"
  elseif number > number_before and numbers[1] == number_before and numbers[#numbers] ~= number then
    return "redo"
  end
end

return M
