--- Reports `completion_accept` for nvim-cmp. Its `confirm_done` event waits for the language server, so the closing of
--- the menu is used instead. That relies on its internals; `confirm_done` is the fallback for versions without them.
local effects = require("player-one.features.detect.effects")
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

---@param event? { commit_character?: string }
local function on_confirm(event)
  if not (event and event.commit_character) then
    effects.add_from_user("completion_accept")
  end
end

--- Whether an accept is reported when the menu closes, so that the action need not wait for `confirm_done`.
---@return boolean
function M.reports_early()
  local core = package.loaded.cmp.core
  return core ~= nil and core.view ~= nil and core.view.get_first_entry ~= nil
end

---@param guarded fun(callback: function): function
function M.attach(guarded)
  if M.reports_early() then
    package.loaded.cmp.event:on("complete_done", guarded(on_close))
  else
    package.loaded.cmp.event:on("confirm_done", guarded(on_confirm))
  end
end

return M
