--- diagnostic_error and diagnostics_clear.
local api = vim.api

local M = {}

--- Servers clear and publish again in quick succession, and only the outcome counts.
local SETTLE_MS = 120

--- Each buffer's errors, as last announced.
---@type table<integer, integer>
local errors = {}
---@type table<integer, boolean>
local changed = {}
local waiting = false

---@param emit PlayerOne.Emit
local function compare(emit)
  waiting = false
  if api.nvim_get_mode().mode:find("^[iR]") then
    return
  end
  for buffer in pairs(changed) do
    local before = errors[buffer] or 0
    local now = api.nvim_buf_is_loaded(buffer) and #vim.diagnostic.get(buffer, { severity = 1 }) or 0
    errors[buffer], changed[buffer] = now > 0 and now or nil, nil
    if buffer == api.nvim_get_current_buf() and (now > before or now == 0 and before > 0) then
      emit(now > 0 and "diagnostic_error" or "diagnostics_clear")
    end
  end
end

---@param emit PlayerOne.Emit
function M.InsertLeave(emit)
  if not waiting and next(changed) then
    waiting = true
    vim.defer_fn(function()
      compare(emit)
    end, SETTLE_MS)
  end
end

---@param emit PlayerOne.Emit
---@param args { buf: integer }
function M.DiagnosticChanged(emit, args)
  changed[args.buf] = true
  M.InsertLeave(emit)
end

return M
