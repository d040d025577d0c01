--- nvim-cmp.
local course = require("player-one.listen.course")

local M = {}

---@param event? { commit_character?: string }
local function on_confirm(event)
  -- A character that accepts as it is typed has sounded already.
  if not (event and event.commit_character) then
    course.note_users("completion_accept")
  end
end

---@param guarded fun(act: function): function
function M.attach(guarded)
  package.loaded.cmp.event:on("confirm_done", guarded(on_confirm))
end

--- `cmp.visible()` would wait for the sources.
---@return boolean
function M.menu_is_open()
  return package.loaded.cmp.core.view:visible()
end

return M
