--- Reports `debug_stop` when nvim-dap stops at a breakpoint or an exception.
local guard = require("player-one.features.detect.integrations.guard")
local reporter = require("player-one.features.detect.reporter")

local M = {}

---@param stop { reason: string, text?: string, description?: string }
local function on_stopped(_, stop)
  -- There are also function, data and instruction breakpoints.
  if stop.reason == "exception" or stop.reason:find("breakpoint$") then
    local text = reporter.one_line(stop.text or stop.description or stop.reason)
    reporter.handlers.emit("debug_stop", { source = "dap", text = text })
  end
end

function M.attach()
  package.loaded.dap.listeners.after.event_stopped["player-one"] = guard.listener("dap", on_stopped)
end

return M
