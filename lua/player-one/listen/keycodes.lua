--- Keys as `vim.on_key` passes them. One that is no character is three bytes, of which the first is 128.
local M = {}

---@param names string between spaces, as in a mapping
---@return table<string, boolean>
function M.set(names)
  local keys = {}
  for name in names:gmatch("%S+") do
    keys[vim.api.nvim_replace_termcodes(name, true, true, true)] = true
  end
  return keys
end

local MODIFIER = "\128\252"

--- What a mapping to a Lua function becomes. It has no name.
M.LUA = "\128\253g"

--- The number of bytes in the key that starts with this one.
---@param byte integer
---@return integer
local function length(byte)
  if byte == 128 then
    return 3
  elseif byte < 192 then
    return 1
  elseif byte < 224 then
    return 2
  end
  return byte < 240 and 3 or 4
end

--- CTRL with a letter is a control character, unless a mapping tells the two apart. This gives the character.
---@param key string
---@return string
function M.simplify(key)
  local letter = key:match("^" .. MODIFIER .. "\4(%a)$")
  return letter and string.char(letter:upper():byte() - 64) or key
end

--- The last of several keys, with its modifiers.
---@param keys string
---@return string
function M.last(keys)
  local start, at, modified = 1, 1, false
  while at <= #keys do
    if not modified then
      start = at
    end
    modified = keys:sub(at, at + 1) == MODIFIER
    at = at + length(keys:byte(at))
  end
  return keys:sub(start)
end

return M
