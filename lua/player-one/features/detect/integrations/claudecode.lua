--- Reports `attention` when claudecode.nvim opens a diff for review.
local reporter = require("player-one.features.detect.reporter")

local M = { events = {} }

---@param diff { file_path?: string }
function M.events.ClaudeCodeDiffOpened(diff)
  reporter.notify({ signal = "attention", data = { source = "claudecode", text = diff.file_path } })
end

return M
