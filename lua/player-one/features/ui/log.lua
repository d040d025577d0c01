--- `:PlayerOne log`: shows the log in a split.
local log = require("player-one.base.log")

local M = {}

function M.open()
  local lines = log.lines()
  if #lines == 0 then
    lines = { "The log is empty." }
  end
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  vim.bo[buffer].bufhidden = "wipe"
  vim.bo[buffer].modifiable = false
  vim.cmd("botright sbuffer " .. buffer)
  vim.api.nvim_win_set_cursor(0, { #lines, 0 })
  vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = buffer, desc = "Close the log" })
end

return M
