--- undo and redo, told by the change number, so that any command or mapping counts.
local changes = require("player-one.listen.changes")

local M = {}

---@type PlayerOne.Judge
function M.judge(action, now, verdict)
  local direction = changes.travel(action.before, now)
  if direction then
    verdict.find(direction)
  end
end

return M
