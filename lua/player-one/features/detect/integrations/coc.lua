--- Reports `completion_accept` for coc.nvim, which has its own menu and fires no event for an accept. Its functions for
--- mappings, such as `coc#pum#confirm()`, all type the same call into the expression register.
local effects = require("player-one.features.detect.effects")

local M = {}

--- An expression that CTRL-R = is about to evaluate.
---@param expression string
function M.on_expression(expression)
  if expression:find("coc#pum#close('confirm')", 1, true) and vim.fn["coc#pum#has_item_selected"]() == 1 then
    effects.add_from_user("completion_accept")
  end
end

return M
