--- command_success and command_failure.
local course = require("player-one.listen.course")

local M = {}

function M.TermClose()
  local status = vim.v.event.status or 0
  -- A terminal that was closed on its job has no result.
  if status >= 0 and status ~= 129 and vim.v.exiting == vim.NIL then
    course.news(status == 0 and "command_success" or "command_failure")
  end
end

---@param item { valid: integer, type: string, text: string }
---@return boolean
local function is_error(item)
  if item.text:find("make.*: %*%*%* ") then
    return true
  end
  local mild = item.type:find("^[wWiInN]") or item.text:find("^%s*warning") or item.text:find("^%s*note")
  return item.valid == 1 and not mild
end

--- The usual 'shellpipe' goes through `tee`, which hides the exit status. The list then tells the result.
---@param args { match: string }
function M.QuickFixCmdPost(args)
  if not args.match:find("^l?make$") then
    return
  end
  local items = args.match == "make" and vim.fn.getqflist() or vim.fn.getloclist(0)
  local failed = vim.v.shell_error ~= 0 or #vim.tbl_filter(is_error, items) > 0
  course.news(failed and "command_failure" or "command_success")
end

return M
