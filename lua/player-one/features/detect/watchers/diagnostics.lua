--- Detects `diagnostic_error` and `diagnostics_clear` by comparing error counts once they have settled.
local compat = require("player-one.base.compat")
local reporter = require("player-one.features.detect.reporter")

local api = vim.api

local M = {}

--- Sources publish in quick succession, so new errors are reported only after this delay.
local INCREASE_MS = 120
--- Some sources clear their errors when a check starts, and publish them again when it ends. So a drop in errors must
--- last this long.
local DECREASE_MS = 800

--- A buffer's errors, counted by namespace.
---@alias PlayerOne.ErrorCounts table<integer, integer>

local state = {
  --- For each buffer with errors, its counts at the last comparison.
  ---@type table<integer, PlayerOne.ErrorCounts>
  compared = {},
  --- The buffers whose diagnostics have changed since then, with the `uv.now()` of the last change.
  ---@type table<integer, integer>
  changed_at = {},
  timer = compat.uv.new_timer(),
}

--- Nil if the buffer has no errors.
---@param buffer integer
---@return PlayerOne.ErrorCounts?
local function count_errors(buffer)
  if not api.nvim_buf_is_loaded(buffer) then
    return nil
  end
  local errors = {}
  for namespace in pairs(vim.diagnostic.get_namespaces()) do
    local count = compat.count_diagnostics(buffer, namespace, vim.diagnostic.severity.ERROR)
    errors[namespace] = count > 0 and count or nil
  end
  return next(errors) and errors
end

--- How many of the counted errors belong to sources that are enabled now.
---@param buffer integer
---@param counted? PlayerOne.ErrorCounts
---@return integer
local function enabled_count(buffer, counted)
  local sum = 0
  for namespace, count in pairs(counted or {}) do
    if compat.diagnostics_enabled(buffer, namespace) then
      sum = sum + count
    end
  end
  return sum
end

---@param buffer integer
local function compare(buffer)
  local earlier = state.compared[buffer]
  state.compared[buffer] = count_errors(buffer)
  if buffer ~= api.nvim_get_current_buf() then
    return
  end
  local before, now = enabled_count(buffer, earlier), enabled_count(buffer, state.compared[buffer])
  if now > before then
    reporter.handlers.emit("diagnostic_error")
  elseif now == 0 and before > 0 then
    reporter.handlers.emit("diagnostics_clear")
  end
end

--- Nothing is reported during typing, because unfinished code is full of errors.
---@return boolean
local function is_typing()
  local mode = api.nvim_get_mode().mode
  return mode:find("^[iRsS\19]") ~= nil or mode:find("^ni") ~= nil
end

--- How many milliseconds the buffer's diagnostics must stay unchanged before they are compared.
---@param buffer integer
---@return integer
local function settle_time(buffer)
  local has_fewer = enabled_count(buffer, count_errors(buffer)) < enabled_count(buffer, state.compared[buffer])
  return has_fewer and DECREASE_MS or INCREASE_MS
end

local schedule_check

--- Compares the buffers whose diagnostics have settled.
local function check()
  if is_typing() then
    return
  end
  local soonest = math.huge
  for _, buffer in ipairs(vim.tbl_keys(state.changed_at)) do
    local left = state.changed_at[buffer] + settle_time(buffer) - compat.uv.now()
    if left > 0 then
      soonest = math.min(soonest, left)
    else
      state.changed_at[buffer] = nil
      compare(buffer)
    end
  end
  if soonest < math.huge then
    schedule_check(soonest)
  end
end

--- Runs `check` after this many milliseconds, unless it is already due sooner.
---@param delay integer
function schedule_check(delay)
  if not state.timer:is_active() or state.timer:get_due_in() > delay then
    state.timer:start(delay, 0, vim.schedule_wrap(check))
  end
end

---@param args { buf: integer }
function M.DiagnosticChanged(args)
  compat.uv.update_time()
  state.changed_at[args.buf] = compat.uv.now()
  schedule_check(INCREASE_MS)
end

--- Changes that came during typing are reported after the sound for leaving Insert mode.
function M.idle()
  if next(state.changed_at) and not state.timer:is_active() and not is_typing() then
    schedule_check(INCREASE_MS)
  end
end

M.InsertLeave = M.idle

return M
