--- Helpers for the key codes that `vim.on_key` passes. A special key is three bytes, starting with 128.
local M = {}

---@param names string key names as in a mapping, separated by spaces
---@return table<string, boolean>
function M.set(names)
  local keys = {}
  for name in names:gmatch("%S+") do
    keys[vim.api.nvim_replace_termcodes(name, true, true, true)] = true
  end
  return keys
end

local MODIFIER = "\128\252"

--- The key that a mapping to a Lua function expands to. It has no name.
M.LUA = "\128\253g"

--- Turns CTRL plus a letter into its control character. Neovim reports the long form if a mapping distinguishes them.
---@param key string
---@return string
function M.simplify(key)
  local letter = key:match("^" .. MODIFIER .. "\4(%a)$")
  return letter and string.char(letter:upper():byte() - 64) or key
end

--- The length of the special key or the UTF-8 character that starts with this byte.
---@param byte integer
---@return integer
local function length(byte)
  if byte == 128 or (byte >= 224 and byte < 240) then
    return 3
  elseif byte < 192 then
    return 1
  end
  return byte < 224 and 2 or 4
end

--- Splits a string into keys, each with its modifiers.
---@param keys string
---@return string[]
function M.split(keys)
  local list, start, at = {}, 1, 1
  while at <= #keys do
    local is_modifier = keys:sub(at, at + 1) == MODIFIER
    at = at + length(keys:byte(at))
    if not is_modifier or at > #keys then
      table.insert(list, keys:sub(start, at - 1))
      start = at
    end
  end
  return list
end

---@param keys string
---@return string
function M.last(keys)
  return table.remove(M.split(keys))
end

return M
