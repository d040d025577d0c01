--- blink.cmp.
local M = {}

---@param group integer
---@param on_accept fun()
function M.start(group, on_accept)
  vim.api.nvim_create_autocmd("User", {
    group = group,
    pattern = "BlinkCmpAccept",
    desc = "Hear an accepted completion",
    callback = on_accept,
  })
end

---@return boolean
function M.menu_is_open()
  local menu = package.loaded["blink.cmp.completion.windows.menu"]
  return menu ~= nil and menu.win:is_open()
end

return M
