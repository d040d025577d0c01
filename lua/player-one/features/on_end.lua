--- The play option `on_end`: tells a script once that its sound is over.
local channel = require("player-one.host.channel")
local report = require("player-one.base.report")

local M = {}

--- Call this after the sound has been sent, or has failed to be. The host answers false for a sound that it never got.
---@param id integer that of the sound's handle
---@param on_end fun(is_complete: boolean)
function M.follow(id, on_end)
  local finish = vim.schedule_wrap(function(outcome, result)
    local ok, err = pcall(on_end, outcome == "ok" and result == true)
    if not ok then
      report.error("opts.on_end: " .. tostring(err))
    end
  end)
  if not channel.call(finish, "await_end", id) then
    finish("disconnected")
  end
end

return M
