--- Polls until the editor is idle again after a key, for when `SafeState` does not fire: with a completion
--- menu open, in a terminal, and before Neovim 0.10.
local compat = require("player-one.base.compat")
local editor_state = require("player-one.action.editor_state")

local M = {}

--- While the editor is busy, the pause between checks doubles from the first value to the last.
local FIRST_PAUSE_MS, LAST_PAUSE_MS = 4, 4096

local state = {
  ---@type fun()?
  callback = nil,
  is_scheduled = false,
  pause = FIRST_PAUSE_MS,
  timer = compat.uv.new_timer(),
}

---@return boolean
local function is_idle()
  local mode = vim.api.nvim_get_mode().mode
  if editor_state.is_pending(mode) or compat.is_busy() then
    return false
  elseif not compat.REPORTS_TYPED_KEYS then
    return true
  end
  -- In Normal and Insert mode, only `SafeState` can distinguish an idle editor from a script that waits for a key.
  local mode_group = editor_state.mode_group(mode)
  local needs_safe_state = mode_group == "normal" or (mode_group == "insert" and vim.fn.state("a") == "")
  return not needs_safe_state
end

local schedule_check

local function check()
  state.is_scheduled = false
  if not state.callback then
    return
  end
  -- Scheduled functions also run inside `vim.wait` and `getchar()`. The caller is then still on the stack.
  local is_nested = debug.getinfo(2, "") ~= nil
  if not is_nested and is_idle() then
    state.callback()
  elseif state.pause <= LAST_PAUSE_MS then
    state.timer:start(state.pause, 0, schedule_check)
    state.pause = state.pause * 2
  end
end

function schedule_check()
  if not state.is_scheduled then
    state.is_scheduled = true
    vim.schedule(check)
  end
end

--- Runs `callback` when polling finds the editor idle. The caller handles `SafeState` itself, and then calls `cancel`.
---@param callback fun()
function M.await(callback)
  state.callback, state.pause = callback, FIRST_PAUSE_MS
  if compat.REPORTS_TYPED_KEYS then
    -- `SafeState` usually cancels the timer, which saves an iteration of the event loop.
    state.timer:start(state.pause, 0, schedule_check)
  else
    schedule_check()
  end
end

--- Like `await`, for use inside a callback. It also waits for late events such as `CursorMoved`.
---@param callback fun()
function M.await_later(callback)
  state.callback, state.pause = callback, FIRST_PAUSE_MS
  vim.schedule(function()
    state.timer:start(state.pause, 0, schedule_check)
  end)
end

function M.cancel()
  state.callback = nil
  state.timer:stop()
end

return M
