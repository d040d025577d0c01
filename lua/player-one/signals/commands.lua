--- command_success and command_failure.
local M = {}

---@param emit PlayerOne.Emit
function M.TermClose(emit)
  local status = vim.v.event.status or 0
  -- A terminal that was closed on its job has no result.
  if status >= 0 and status ~= 129 and vim.v.exiting == vim.NIL then
    emit(status == 0 and "command_success" or "command_failure")
  end
end

---@param item { valid: integer, type: string, text: string }
---@return boolean
local function is_error(item)
  local mild = item.type:find("^[wWiInN]") or item.text:find("^%s*warning") or item.text:find("^%s*note")
  return item.valid == 1 and not mild or item.text:find("make.*: %*%*%* ") ~= nil
end

--- The usual 'shellpipe' goes through `tee`, which hides the exit status. The list then tells the result.
---@param emit PlayerOne.Emit
---@param args { match: string }
function M.QuickFixCmdPost(emit, args)
  if args.match:find("^l?make$") then
    local items = args.match == "make" and vim.fn.getqflist() or vim.fn.getloclist(0)
    emit((vim.v.shell_error ~= 0 or vim.tbl_filter(is_error, items)[1]) and "command_failure" or "command_success")
  end
end

return M
