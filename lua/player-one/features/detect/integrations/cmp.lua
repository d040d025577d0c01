--- Reports `completion_accept` for nvim-cmp. Its `confirm_done` event waits for the language server, so the closing of
--- the menu is used instead.
local effects = require("player-one.features.detect.effects")
local guard = require("player-one.features.detect.integrations.guard")
local tracker = require("player-one.action.tracker")

local M = {}

---@param event { entry?: { confirmed: boolean } } without a selected entry, the first one may have been accepted
local function on_close(event)
  local entry = event.entry or package.loaded.cmp.core.view:get_first_entry()
  local action = tracker.current()
  -- A commit character such as `.` or `(` also accepts, but counts as typing.
  local is_typing = action and action.keys:find("^%p$")
  if entry and entry.confirmed and not is_typing then
    effects.add_from_user("completion_accept")
  end
end

function M.attach()
  package.loaded.cmp.event:on("complete_done", guard.listener("cmp", on_close))
end

return M
