--- line_error and line_warning.
local api = vim.api

local M = {}

local SIGNALS = { "line_error", "line_warning" }

--- The worst severity on each line of the buffer that the cursor was last in. Nil if it must be read again.
---@type table<integer, integer>?
local worst
local last_buffer, last_line = 0, 0

function M.DiagnosticChanged()
  worst = nil
end

---@param emit PlayerOne.Emit
---@param args { buf: integer }
function M.CursorMoved(emit, args)
  -- Nothing has set a diagnostic if the module has not been loaded.
  if not package.loaded["vim.diagnostic"] then
    return
  end
  local moved = args.buf ~= last_buffer
  if moved or not worst then
    worst = {}
    for _, diagnostic in ipairs(vim.diagnostic.get(args.buf)) do
      worst[diagnostic.lnum + 1] = math.min(worst[diagnostic.lnum + 1] or math.huge, diagnostic.severity)
    end
  end
  local line = next(worst) and api.nvim_win_get_cursor(0)[1] or 0
  local signal = (moved or line ~= last_line) and SIGNALS[worst[line]]
  last_buffer, last_line = args.buf, line
  if signal then
    emit(signal)
  end
end

return M
