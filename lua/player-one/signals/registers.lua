--- paste, delete, macro_start and macro_stop.
local api = vim.api

local M = {}

--- The buffer's changedtick before a put that may be under way.
---@type integer?
local before_put

---@param _ PlayerOne.Emit
---@param action PlayerOne.Action
function M.key(_, action)
  local puts = (action.key == "p" or action.key == "P") and action.previous ~= "r" and action.mode:find("^[nvV\22]$")
  before_put = puts and api.nvim_buf_get_changedtick(0) or nil
end

function M.CmdlineLeave()
  if vim.fn.getcmdtype() == ":" and vim.fn.getcmdline():find("^[%s%d.$+-]*put?%f[%A]") then
    before_put = api.nvim_buf_get_changedtick(0)
  end
end

---@param emit PlayerOne.Emit
function M.CursorMoved(emit)
  if before_put and before_put ~= api.nvim_buf_get_changedtick(0) then
    before_put = nil
    emit("paste")
  end
end

M.TextChanged = M.CursorMoved

---@param emit PlayerOne.Emit
function M.TextYankPost(emit)
  -- A put over a selection deletes it first.
  if vim.v.event.operator ~= "y" then
    emit(before_put and vim.v.event.visual and "paste" or "delete")
  end
end

---@param emit PlayerOne.Emit
function M.RecordingEnter(emit)
  emit("macro_start")
end

---@param emit PlayerOne.Emit
function M.RecordingLeave(emit)
  emit("macro_stop")
end

return M
