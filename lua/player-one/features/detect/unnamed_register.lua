--- Reads the unnamed register for the watchers. Neovim can only copy it whole, so a large one is left unread.
local M = {}

local LARGE_BYTES = 100000
local LARGE_LINES = 2000
--- A large register has at least a byte for each of its lines.
local MIN_LARGE_BYTES = LARGE_LINES
--- Stands for any large text. No register holds this, since Neovim gives a NUL as a line break.
local LARGE = "\0"

--- As of the last yank or read. Nothing tells when a script sets the register.
local is_large = false

--- `vim.v.event` would copy the text.
function M.note_yank()
  is_large = vim.api.nvim_eval("len(v:event.regcontents)") > LARGE_LINES
end

--- For comparing with its value at another time. All large texts are equal.
---@return string
function M.value()
  if is_large then
    return LARGE
  end
  local text = vim.fn.getreg('"')
  is_large = #text > LARGE_BYTES
  return is_large and LARGE or text
end

--- The text, if it is about as long as an edit. So this costs no more than the edit did.
---@param bytes integer
---@return string?
function M.text_of_length(bytes)
  local text = bytes > MIN_LARGE_BYTES and vim.fn.getreg('"') or M.value()
  -- Linewise text may be put characterwise or the reverse, which differs by one line break.
  return text ~= LARGE and math.abs(#text - bytes) <= 1 and text or nil
end

return M
