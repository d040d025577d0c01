--- What autocmds leave out: CTRL-C ends Insert mode without `InsertLeave`, and `CursorMoved` comes neither in Insert
--- mode nor while a plugin that animates scrolling has it ignored.
local state = require("player-one.listen.state")

local M = {}

---@type PlayerOne.Judge
function M.judge(action, now, found)
  if action.before.family == "insert" then
    found("InsertLeave")
  end
  if state.moved(action.before, now) then
    found("CursorMoved")
  end
end

return M
