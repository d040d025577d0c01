--- Detects `macro_start` and `macro_stop`.
local effects = require("player-one.features.detect.effects")

local M = {}

function M.RecordingEnter()
  effects.add("macro_start")
end

function M.RecordingLeave()
  effects.add("macro_stop")
end

return M
