--- Applies 'langmap' to a key. Neovim does that after `vim.on_key` has reported it.
local M = {}

--- A character, with the backslash that may escape it.
local CHARACTER = "(\\?)(.[\128-\191]*)"

--- The option's last value, and its translations.
local cache = { option = "", commands = {} }

--- Splits the option at its commas. A part is either `from;to`, or pairs of characters with no `to`.
---@param option string
---@return { from: string[], to?: string[] }[]
local function parts_of(option)
  local parts = { { from = {} } }
  for backslash, character in option:gmatch(CHARACTER) do
    local part = parts[#parts]
    if backslash == "" and character == "," then
      table.insert(parts, { from = {} })
    elseif backslash == "" and character == ";" then
      part.to = {}
    else
      table.insert(part.to or part.from, character)
    end
  end
  return parts
end

---@param option string
---@return table<string, string>
local function parse(option)
  local commands = {}
  for _, part in ipairs(parts_of(option)) do
    for i = 1, #part.from, part.to and 1 or 2 do
      commands[part.from[i]] = part.to and part.to[i] or part.from[i + 1]
    end
  end
  return commands
end

---@param key string one in Normal or Visual mode
---@param is_from_mapping boolean
---@return string
function M.apply(key, is_from_mapping)
  local option = vim.o.langmap
  if option ~= cache.option then
    cache = { option = option, commands = parse(option) }
  end
  if is_from_mapping and not vim.o.langremap then
    return key
  end
  return cache.commands[key] or key
end

return M
