--- Scripts yank in order to read text, and then restore the register. That is no yank to the user.
local course = require("player-one.listen.course")
local state = require("player-one.listen.state")

local M = {}

--- The unnamed register around the first yank of an action that runs code.
---@type { action: PlayerOne.Action, before: string, overwritten?: boolean }?
local yank

---@type PlayerOne.KeyHook
function M.key(action, key, mode)
  local is_first = not yank or yank.action ~= action
  if key == "y" and action.ran_code and is_first and state.takes_commands(mode) then
    yank = { action = action, before = vim.fn.getreg('"') }
  end
end

function M.TextYankPost()
  if yank and yank.action == course.undecided() and not yank.overwritten then
    yank.overwritten = vim.fn.getreg('"') ~= yank.before
  end
end

---@type PlayerOne.Judge
function M.judge(action, _, verdict)
  if yank and yank.action == action and yank.overwritten and vim.fn.getreg('"') == yank.before then
    verdict.deny("TextYankPost")
  end
end

return M
