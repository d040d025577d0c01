--- What the windows share for text: the type of a highlighted line, the 'ambiwidth' check, yanking, and a split.
local M = {}

---@alias PlayerOne.Line { [1]: string, [2]: string? }[] chunks of text, each with its highlight group

--- Whether box-drawing characters take two cells, as with 'ambiwidth' set to double.
---@return boolean
function M.ambiguous_is_wide()
  return vim.fn.strdisplaywidth("─") > 1
end

--- Puts text into the register that the user has named, and into the unnamed one.
---@param text string
---@return string register
function M.yank(text)
  local register = vim.v.register
  vim.fn.setreg(register, text, "c")
  vim.fn.setreg('"', text, "c")
  return register
end

---@param lines string[]
function M.show_in_split(lines)
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  vim.bo[buffer].bufhidden = "wipe"
  vim.bo[buffer].modifiable = false
  vim.cmd("botright sbuffer " .. buffer)
  vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = buffer, desc = "Close the window" })
end

return M
