--- Where a script's yank and `TextYankPost` differ:
--- - It yanks in order to read text, and then restores the register. That is no yank to the user.
--- - It fills the register itself, as vim-visual-multi does. That is one.
local course = require("player-one.listen.course")
local state = require("player-one.listen.state")

local M = {}

--- The unnamed register around the first yank of an action that runs code.
---@type { action: PlayerOne.Action, before: string, overwritten?: boolean }?
local yank

--- A register may hold megabytes, so it is not read for every mapping.
---@param action PlayerOne.Action
---@param key string
---@return boolean
local function may_yank(action, key)
  if action.mapped and (action.typed == "y" or action.typed == "Y") then
    return true
  end
  return key == "y" and action.ran_code
end

---@type PlayerOne.KeyHook
function M.key(action, key, mode)
  local is_first = not yank or yank.action ~= action
  if is_first and may_yank(action, key) and state.takes_commands(mode) then
    yank = { action = action, before = vim.fn.getreg('"') }
  end
end

function M.TextYankPost()
  if yank and yank.action == course.undecided() and not yank.overwritten then
    yank.overwritten = vim.fn.getreg('"') ~= yank.before
  end
end

---@type PlayerOne.Judge
function M.judge(action, now, verdict)
  if not yank or yank.action ~= action then
    return
  end
  local is_same = vim.fn.getreg('"') == yank.before
  if is_same and yank.overwritten then
    verdict.deny("TextYankPost")
  elseif not is_same and not state.edited(action.before, now) then
    verdict.find("TextYankPost")
  end
end

return M
