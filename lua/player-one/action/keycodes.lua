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

--- The length of the UTF-8 character that starts with this byte.
---@param byte integer
---@return integer
local function length(byte)
  if byte < 192 then
    return 1
  elseif byte < 224 then
    return 2
  end
  return byte < 240 and 3 or 4
end

--- Turns CTRL plus a letter into its control character. Neovim reports the long form if a mapping distinguishes them.
---@param key string
---@return string
function M.simplify(key)
  local letter = key:match("^" .. MODIFIER .. "\4(%a)$")
  return letter and string.char(letter:upper():byte() - 64) or key
end

--- The index of the last byte of the key that starts at `at`. Inside a character, the byte 128 is escaped as three
--- bytes.
---@param keys string
---@param at integer
---@return integer
local function end_of(keys, at)
  local first = keys:byte(at)
  if first == 128 then
    return at + 2
  end
  for _ = 2, length(first) do
    at = at + (keys:byte(at + 1) == 128 and 3 or 1)
  end
  return at
end

--- Splits a string into keys, each with its modifiers.
---@param keys string
---@return string[]
function M.split(keys)
  local list, start, at = {}, 1, 1
  while at <= #keys do
    local is_modifier = keys:sub(at, at + 1) == MODIFIER
    at = end_of(keys, at) + 1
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
