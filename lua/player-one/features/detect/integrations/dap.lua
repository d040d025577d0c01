--- Reports `debug_stop` when nvim-dap stops at a breakpoint or an exception.
local reporter = require("player-one.features.detect.reporter")

local M = {}

---@param stop { reason: string, text?: string, description?: string }
local function on_stopped(_, stop)
  -- There are also function, data and instruction breakpoints.
  if stop.reason == "exception" or stop.reason:find("breakpoint$") then
    reporter.emit(
      "debug_stop",
      { source = "dap", text = reporter.one_line(stop.text or stop.description or stop.reason) }
    )
  end
end

---@param guarded fun(callback: function): function
function M.attach(guarded)
  package.loaded.dap.listeners.after.event_stopped["player-one"] = guarded(on_stopped)
end

return M
