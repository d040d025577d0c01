--- undo and redo, told by the change number, so that any command or mapping counts.
local api = vim.api

local M = {}

--- The current buffer's place in its undo tree when it was last looked at.
local seen = { buffer = 0, tick = 0, change = 0, newest = 0 }

---@return "undo"|"redo"|nil
local function look()
  local buffer, tick = api.nvim_get_current_buf(), api.nvim_buf_get_changedtick(0)
  if buffer == seen.buffer and tick == seen.tick then
    return nil
  end
  local before, change = seen, vim.fn.changenr()
  -- undotree() copies the whole history, so it is asked once for each visit to a buffer.
  local newest = buffer == before.buffer and math.max(before.newest, change) or vim.fn.undotree().seq_last
  seen = { buffer = buffer, tick = tick, change = change, newest = newest }
  if buffer == before.buffer and change ~= before.change then
    return change < before.change and "undo" or change <= before.newest and "redo" or nil
  end
end

--- Notes how things stand before each key acts.
function M.key()
  look()
end

---@param emit PlayerOne.Emit
function M.CursorMoved(emit)
  local signal = seen.tick ~= api.nvim_buf_get_changedtick(0) and look()
  if signal then
    emit(signal)
  end
end

M.TextChanged = M.CursorMoved

return M
