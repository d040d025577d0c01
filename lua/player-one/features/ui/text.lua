--- What the studio and the mixer share for text: the type of a highlighted line, the 'ambiwidth' check, and yanking.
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

return M
