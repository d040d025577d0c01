--- Decides which git commands count as a success or a failure, for the fugitive and neogit integrations.
local set = require("player-one.base.set")

local M = {}

local COMMANDS = set("commit push pull merge rebase")
local NO_RESULT = set("--abort --quit --help -h --dry-run --edit-todo --show-current-patch")
--- What git prints when the user closes its editor without a message or a todo list.
local CANCELS = { "aborting commit", "empty commit message", "nothing to do", "problem with the editor" }

--- Whether a command is reported: it is one of `COMMANDS`, it did real work, and the user did not cancel it.
---@param arguments string[] the command and what follows it
---@param status integer
---@param output string[]
---@return boolean
function M.is_result(arguments, status, output)
  for _, argument in ipairs(arguments) do
    if NO_RESULT[argument] then
      return false
    end
  end
  local last_lines = table.concat(output, " ", math.max(1, #output - 3)):lower()
  for _, words in ipairs(CANCELS) do
    if status ~= 0 and last_lines:find(words, 1, true) then
      return false
    end
  end
  return COMMANDS[arguments[1]] == true
end

return M
