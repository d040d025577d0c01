--- Watches a host that is in a call to a device, where it can neither answer nor give up by itself.
local channel = require("player-one.host.channel")

local M = {}

--- 5 s in all. Time is counted in the editor's turns, so that none passes while it cannot read the host's messages.
local STEP_MS, STEPS = 500, 10

--- Grows whenever a call begins or ends.
local changes = 0

---@param call integer the value of `changes` when it began
---@param steps_left integer
---@param on_stuck fun()
local function count_down(call, steps_left, on_stuck)
  if call ~= changes then
    return
  elseif steps_left == 0 then
    return on_stuck()
  end
  vim.defer_fn(function()
    count_down(call, steps_left - 1, on_stuck)
  end, STEP_MS)
end

--- Watches the host that is about to start, in place of the last one.
---@param on_stuck fun()
function M.watch(on_stuck)
  channel.on("blocked", function(is_blocked)
    changes = changes + 1
    if is_blocked then
      count_down(changes, STEPS, on_stuck)
    end
  end)
end

return M
