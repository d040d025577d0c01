--- Serializes values as Lua source, with sorted keys, and hashes them.
local set = require("player-one.base.set")

local M = {}

local WIDTH = 100
local KEYWORDS =
  set("and break do else elseif end false for function goto if in local nil not or repeat return then true until while")

---@param text string
---@return string
local function quoted(text)
  return (("%q"):format(text):gsub("\\\n", "\\n"))
end

---@param key any
---@return string
local function key_text(key)
  if type(key) ~= "string" then
    return "[" .. tostring(key) .. "]"
  elseif key:find("^[%a_][%w_]*$") and not KEYWORDS[key] then
    return key
  end
  return "[" .. quoted(key) .. "]"
end

---@param value any
---@param indent string
---@param parents table<table, boolean> the tables that contain it, to detect cycles
---@return string
local function text_of(value, indent, parents)
  if type(value) == "string" then
    return quoted(value)
  elseif type(value) == "number" then
    return ("%.10g"):format(value)
  elseif type(value) == "boolean" then
    return tostring(value)
  elseif type(value) ~= "table" or parents[value] then
    return "nil"
  end
  parents[value] = true
  local inner, listed, items = indent .. "  ", {}, {}
  for i, item in ipairs(value) do
    listed[i] = text_of(item, inner, parents)
  end
  for key, item in pairs(value) do
    if not listed[key] then
      table.insert(items, key_text(key) .. " = " .. text_of(item, inner, parents))
    end
  end
  parents[value] = nil
  table.sort(items)
  vim.list_extend(items, listed)
  local line = table.concat(items, ", ")
  if line == "" then
    return "{}"
  elseif #indent + #line <= WIDTH and not line:find("\n") then
    return "{ " .. line .. " }"
  end
  return "{\n" .. inner .. table.concat(items, ",\n" .. inner) .. ",\n" .. indent .. "}"
end

--- A value that has no literal, such as a function, becomes `nil`.
---@param value any
---@return string
function M.to_lua(value)
  return text_of(value, "", {})
end

--- A short hash of a value. kept.json stores these, so the hash of a given value must never change.
---@param value any
---@return string
function M.hash(value)
  return vim.fn.sha256((M.to_lua(value):gsub("%s", ""))):sub(1, 16)
end

return M
