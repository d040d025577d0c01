--- macro_start and macro_stop.
local course = require("player-one.listen.course")

local M = {}

function M.RecordingEnter()
  course.note("macro_start")
end

function M.RecordingLeave()
  course.note("macro_stop")
end

return M
