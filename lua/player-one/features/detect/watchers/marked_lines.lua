--- Detects `line_breakpoint`, `line_folded` and `line_changed`.
local editor_state = require("player-one.action.editor_state")
local integrations = require("player-one.features.detect.integrations")

local M = {}

---@param now PlayerOne.EditorState
---@return boolean
local function has_breakpoint(now)
  return #vim.fn.sign_getplaced(now.buffer, { group = "dap_breakpoints", lnum = now.row })[1].signs > 0
end

---@param before PlayerOne.EditorState
---@param now PlayerOne.EditorState
---@return boolean
local function entered_fold(before, now)
  local first = vim.fn.foldclosed(now.row)
  local was_inside = before.window == now.window and vim.fn.foldclosed(before.row) == first
  return first ~= -1 and not was_inside
end

---@param now PlayerOne.EditorState
---@return boolean
local function is_changed(now)
  if vim.wo.diff then
    -- `]c` stops on the line below lines that exist only in the other buffer.
    return vim.fn.diff_hlID(now.row, 1) ~= 0 or vim.fn.diff_filler(now.row) > 0
  end
  return integrations.call("gitsigns", "is_changed", now.buffer, now.row) == true
end

---@type PlayerOne.InferHook
function M.infer(action, now, inference)
  if not editor_state.arrived(action.before, now) then
    return
  end
  if has_breakpoint(now) then
    inference.add("line_breakpoint")
  end
  if entered_fold(action.before, now) then
    inference.add("line_folded")
  end
  if is_changed(now) then
    inference.add("line_changed")
  end
end

return M
