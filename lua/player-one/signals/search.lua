--- search_wrap and search_miss, for searches that the user makes and not those of plugins.
local M = {}

local SEARCH_KEYS = { n = true, N = true, ["*"] = true, ["#"] = true }
local NOT_FOUND = { E486 = true, E384 = true, E385 = true }

local searching = false

--- A miss shows only in `v:errmsg`. That is emptied for the search, so that a second miss shows too, and then put back.
---@param emit PlayerOne.Emit
local function watch(emit)
  if searching then
    return
  end
  local earlier = vim.v.errmsg
  searching, vim.v.errmsg = true, ""
  vim.schedule(function()
    searching = false
    if NOT_FOUND[vim.v.errmsg:sub(1, 4)] then
      emit("search_miss")
    elseif vim.v.errmsg == "" then
      vim.v.errmsg = earlier
    end
  end)
end

---@param emit PlayerOne.Emit
---@param action PlayerOne.Action
function M.key(emit, action)
  if SEARCH_KEYS[action.key] and action.mode:find("^[nvV\22]") then
    watch(emit)
  end
end

---@param emit PlayerOne.Emit
function M.CmdlineLeave(emit)
  if vim.fn.getcmdtype():find("[/?]") and not vim.v.event.abort then
    watch(emit)
  end
end

---@param emit PlayerOne.Emit
function M.SearchWrapped(emit)
  if searching then
    emit("search_wrap")
  end
end

return M
