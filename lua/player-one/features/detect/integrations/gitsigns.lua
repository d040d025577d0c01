--- Asks gitsigns.nvim whether a line has changed, for `line_changed`.
local M = {}

---@param buffer integer
---@param row integer
---@return boolean
function M.is_changed(buffer, row)
  for _, hunk in ipairs(package.loaded.gitsigns.get_hunks(buffer) or {}) do
    -- A deletion adds no line, and has its sign on the one before it.
    local first = math.max(1, hunk.added.start)
    if row >= first and row < first + math.max(1, hunk.added.count) then
      return true
    end
  end
  return false
end

return M
