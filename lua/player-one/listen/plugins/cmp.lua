--- nvim-cmp.
local M = {}

--- The module that has our listener.
local attached

---@param on_accept fun()
function M.attach(on_accept)
  local cmp = package.loaded["cmp"]
  if not cmp or cmp == attached then
    return
  end
  attached = cmp
  cmp.event:on("confirm_done", function(event)
    -- A character that accepts as it is typed has sounded already.
    if not (event and event.commit_character) then
      on_accept()
    end
  end)
end

--- `cmp.visible()` would wait for the sources.
---@return boolean
function M.menu_is_open()
  return attached ~= nil and attached.core.view:visible()
end

return M
