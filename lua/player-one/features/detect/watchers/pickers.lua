--- Detects moves in pickers such as those of Telescope and snacks.nvim. The cursor stays in their prompt buffer while
--- the selection moves in another window, so `CursorMoved` does not fire.
local editor_state = require("player-one.action.editor_state")
local tracker = require("player-one.action.tracker")

local api = vim.api

local M = {}

--- A picker may close its windows this long after it has left Insert mode, and act on the item this long after that.
local CLOSE_MS = 30

--- The last action that ran a mapping in a picker, and the selections before it. It has none if the picker has closed.
---@type { action?: PlayerOne.Action, selections?: table }
local picking = {}
--- The changedtick of each buffer in view, at the last key in a floating window.
---@type table<integer, integer>
local ticks = {}

---@param window integer
---@return boolean
local function is_floating(window)
  return api.nvim_win_get_config(window).relative ~= ""
end

--- The cursor's line in each other window. Its text is included, because a long list scrolls by rewriting its lines.
---@return table<integer, { row: integer, text: string }>
local function selections()
  local found = {}
  for _, window in ipairs(api.nvim_tabpage_list_wins(0)) do
    if is_floating(window) and window ~= api.nvim_get_current_win() then
      local row = api.nvim_win_get_cursor(window)[1]
      found[window] = { row = row, text = api.nvim_buf_get_lines(api.nvim_win_get_buf(window), row - 1, row, false)[1] }
    end
  end
  return found
end

--- A picker may act on its item before it leaves its window.
---@type PlayerOne.TypedHook
function M.typed(key)
  if key.source == "expanded" or key.source == "fed" then
    return
  end
  ticks = {}
  for _, buffer in ipairs(is_floating(0) and vim.fn.tabpagebuflist() or {}) do
    ticks[buffer] = api.nvim_buf_get_changedtick(buffer)
  end
end

---@type PlayerOne.KeyHook
function M.key(action)
  if action.ran_code and picking.action ~= action and vim.bo[action.before.buffer].buftype == "prompt" then
    picking = { action = action, selections = selections() }
  end
end

--- What the chosen item does is judged from the state in which the picker leaves the editor.
local function on_window()
  local action = tracker.unresolved()
  if not action or not action.ran_code or action.before.mode_group == "cmdline" or is_floating(0) then
    return
  elseif not api.nvim_win_is_valid(action.before.window) or is_floating(action.before.window) then
    picking = { action = action }
    local before = editor_state.now("n")
    before.tick = ticks[before.buffer] or before.tick
    tracker.compare_with(action, before)
  end
end

---@param group integer
function M.start(group)
  api.nvim_create_autocmd("WinEnter", { group = group, desc = "Notice that a picker closes", callback = on_window })
end

---@type PlayerOne.InferHook
function M.infer(action, _, inference)
  if picking.action == action and not vim.deep_equal(selections(), picking.selections) then
    inference.add("CursorMoved")
  end
end

---@param action PlayerOne.Action
---@param now PlayerOne.EditorState
---@return integer?
function M.delay(action, now)
  if picking.action == action and (not picking.selections or now.mode_group ~= action.before.mode_group) then
    return CLOSE_MS
  end
end

return M
