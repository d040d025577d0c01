--- Reads from a quickfix or location list whether a build has failed, for when its exit status cannot be known.
local M = {}

---@param item { type: string, valid: integer, bufnr: integer, text: string }
---@return "error"|"warning"|"place"|nil kind "place" is a line of a file, with no word on how serious it is
local function kind_of(item)
  local text = item.text:lower()
  -- 'errorformat' may have cut the start off make's own message.
  local is_from_make = text:find("^%S*make%S*: %*%*%*") or text:find("%] error %d+$")
  if item.type:lower() == "e" or is_from_make or text:find("^%S+: error: ") then
    return "error"
  elseif item.valid == 0 or vim.fn.filereadable(vim.fn.bufname(item.bufnr)) == 0 then
    return nil
  elseif item.type ~= "" or text:find("^%s*warning") or text:find("^%s*note") then
    return "warning"
  end
  return text:find("^[%a ]*error") and "error" or "place"
end

--- Places beside a warning are taken for its context.
---@param items table[]
---@return boolean
function M.shows_failure(items)
  local has = {}
  for _, item in ipairs(items) do
    has[kind_of(item) or "text"] = true
  end
  return has.error == true or (has.place == true and not has.warning)
end

return M
