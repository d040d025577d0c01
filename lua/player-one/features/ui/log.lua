--- `:PlayerOne log`: shows the log in a split.
local log = require("player-one.base.log")
local text = require("player-one.features.ui.text")

local M = {}

function M.open()
  local lines = log.lines()
  if #lines == 0 then
    lines = { "The log is empty." }
  end
  text.show_in_split(lines)
  vim.api.nvim_win_set_cursor(0, { #lines, 0 })
end

return M
