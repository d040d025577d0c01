--- claudecode.nvim.
local notices = require("player-one.listen.notices")

local M = { events = {} }

---@param diff { file_path?: string }
function M.events.ClaudeCodeDiffOpened(diff)
  notices.send({ signal = "attention", data = { source = "claudecode", text = diff.file_path } })
end

return M
