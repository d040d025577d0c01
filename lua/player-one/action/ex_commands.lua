--- Extracts the names of the Ex commands in a command line. `nvim_parse_cmd` is not used, because it runs the searches
--- in a range.
local set = require("player-one.base.set")

local M = {}

--- Modifiers and commands that run another command, which is the one that matters.
local PREFIXES = set([[silent unsilent verbose noautocmd noswapfile keepalt keepjumps keepmarks keeppatterns lockmarks
  confirm execute argdo bufdo cdo cfdo ldo lfdo tabdo windo folddoopen folddoclosed]])

local RANGE_PARTS = { '^[%s%d:.,;$%%*+"-]+', "^'.", "^/[^/]*/", "^%?[^?]*%?" }

---@param text string
---@return string
local function without_range(text)
  for _, part in ipairs(RANGE_PARTS) do
    local rest, count = text:gsub(part, "")
    if count > 0 then
      return without_range(rest)
    end
  end
  return text
end

---@param text string
---@return string? name in full
local function first_command(text)
  local word, rest = without_range(text):match("^(%a+)!?(.*)$")
  if not word then
    return nil
  end
  local name = vim.fn.fullcommand(word)
  if name == "execute" then
    return first_command((rest:gsub("^%s*'", "")))
  elseif PREFIXES[name] then
    return first_command(rest)
  end
  return name
end

--- The full names of a line's commands.
---@param line string
---@return table<string, boolean>
function M.names(line)
  local names = {}
  for part in line:gsub("\\.", "_"):gmatch("[^|]+") do
    local name = first_command(part)
    if name then
      names[name] = true
    end
  end
  return names
end

return M
