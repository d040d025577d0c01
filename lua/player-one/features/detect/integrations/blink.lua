--- Reports `completion_accept` for blink.cmp. Its `BlinkCmpAccept` event waits for the language server, and comes long
--- after the edit. So its `accept` function is wrapped.
local effects = require("player-one.features.detect.effects")
local guard = require("player-one.features.detect.integrations.guard")

local M = {}

function M.attach()
  local list = package.loaded["blink.cmp.completion.list"]
  local accept = assert(list.accept, "it has no accept()")
  list.accept = function(...)
    local accepted = accept(...)
    if accepted then
      guard.call("blink", effects.add_from_user, "completion_accept")
    end
    return accepted
  end
end

return M
