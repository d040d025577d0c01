--- Decides which git commands count as a success or a failure, for the fugitive and neogit integrations.
local M = {}

local COMMANDS = { "commit", "push", "pull", "merge", "rebase" }
local NO_RESULT = { "--abort", "--quit", "--help", "-h", "--dry-run", "--edit-todo", "--show-current-patch" }
--- What git prints when the user closes its editor without a message or a todo list.
local CANCELS = { "aborting commit", "empty commit message", "nothing to do", "problem with the editor" }

--- Whether a command is reported: it is one of `COMMANDS`, it did real work, and the user did not cancel it.
---@param arguments string[] the command and what follows it
---@param status integer
---@param output string[]
---@return boolean
function M.is_result(arguments, status, output)
  if not vim.tbl_contains(COMMANDS, arguments[1]) then
    return false
  end
  for _, argument in ipairs(arguments) do
    if vim.tbl_contains(NO_RESULT, argument) then
      return false
    end
  end
  if status == 0 then
    return true
  end
  local last_lines = table.concat(output, " ", math.max(1, #output - 3)):lower()
  for _, words in ipairs(CANCELS) do
    if last_lines:find(words, 1, true) then
      return false
    end
  end
  return true
end

return M
