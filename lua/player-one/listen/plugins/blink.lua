--- blink.cmp.
local course = require("player-one.listen.course")

local M = { events = {} }

function M.events.BlinkCmpAccept()
  course.note_users("completion_accept")
end

---@return boolean
function M.menu_is_open()
  local menu = package.loaded["blink.cmp.completion.windows.menu"]
  return menu ~= nil and menu.win:is_open()
end

return M
