--- Reports the results of fugitive's git commands.
local git = require("player-one.features.detect.integrations.git")
local reporter = require("player-one.features.detect.reporter")
local uv = require("player-one.base.compat").uv

local M = { events = {} }

--- How long the command has run. fugitive creates the output file when it starts, but some file systems do not record
--- that.
---@param stat table?
---@return number?
local function age(stat)
  if stat and stat.birthtime.sec > 0 then
    local seconds, microseconds = uv.gettimeofday()
    return math.max(0, seconds + microseconds / 1e6 - stat.birthtime.sec - stat.birthtime.nsec / 1e9)
  end
end

function M.events.FugitiveChanged()
  local run = vim.fn.FugitiveResult()
  if not run.args or not run.exit_status then
    return
  end
  local stat = run.file and uv.fs_stat(run.file)
  local output = stat and vim.fn.readfile(run.file, "", -5) or {}
  if git.is_result(run.args, run.exit_status, output) then
    local text = "git " .. run.args[1]
    reporter.notify_result({ source = "fugitive", status = run.exit_status, seconds = age(stat), text = text })
  end
end

return M
