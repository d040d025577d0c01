--- Reports `completion_accept` for blink.cmp. Its `BlinkCmpAccept` event waits for the language server, and comes long
--- after the edit. So its `accept` function is wrapped; the event is the fallback for versions without that function.
local effects = require("player-one.features.detect.effects")

local M = { events = {} }

local is_wrapped = false

---@param guarded fun(callback: function): function
function M.attach(guarded)
  local list = package.loaded["blink.cmp.completion.list"]
  local accept, add_effect = list.accept, guarded(effects.add_from_user)
  is_wrapped = type(accept) == "function"
  if not is_wrapped then
    return
  end
  list.accept = function(...)
    local accepted = accept(...)
    if accepted then
      add_effect("completion_accept")
    end
    return accepted
  end
end

function M.events.BlinkCmpAccept()
  if not is_wrapped then
    effects.add_from_user("completion_accept")
  end
end

--- Whether an accept is reported before the action ends, so that the action need not wait for `BlinkCmpAccept`.
---@return boolean
function M.reports_early()
  return is_wrapped
end

return M
