--- Finds a theme and all that it extends. It checks no entry, and leaves built-in themes and packs unread.
local builtin = require("player-one.theme.builtin")

local M = {}

local MAX_EXTENDS = 8

--- One theme, without those that it extends. It has one of `specs`, `builtin` and `pack`.
---@class PlayerOne.Layer
---@field path string such as `theme.extends`
---@field name? string
---@field specs? PlayerOne.Theme a table, or what a file returns
---@field folder? string what the files of its sounds are relative to
---@field builtin? string the name of a built-in theme
---@field pack? string the path of a sound pack

---@class PlayerOne.Outline
---@field given string|PlayerOne.Theme
---@field layers PlayerOne.Layer[] the farthest first
---@field fault? string why it cannot load

--- Whether a value of `extends` is several themes, and not one theme's list of entries.
---@param value any
---@return boolean
local function is_list_of_themes(value)
  if type(value) ~= "table" or value.extends ~= nil then
    return false
  end
  local first = value[1]
  if type(first) ~= "table" then
    return type(first) == "string"
  end
  return not first.event and not first.signal and (first[1] ~= nil or first.extends ~= nil)
end

---@param theme any
---@param path string
---@return PlayerOne.Layer? layer, string? fault
local function layer_of(theme, path)
  if type(theme) == "table" and not theme.event and not theme.signal then
    return { path = path, specs = theme }
  elseif type(theme) ~= "string" then
    return nil, require("player-one.base.report").expected(path, "a name or a list of entries", theme)
  elseif builtin.exists(theme) then
    return { path = path, name = theme, builtin = theme }
  end
  local find = require("player-one.theme.find")
  local file, kind = find.locate(theme)
  if not file then
    return nil, path .. ": " .. find.why_unknown(theme)
  elseif kind == "pack" then
    return { path = path, name = find.name_of(theme), pack = file }
  end
  local specs, cause = find.run(file)
  if not specs then
    return nil, path .. ": " .. cause
  end
  return { path = path, name = find.name_of(theme), specs = specs, folder = file:match("^(.*)[/\\]") }
end

local add

---@param layers PlayerOne.Layer[]
---@param extends any
---@param path string
---@param depth integer
---@return string? fault
local function inherit(layers, extends, path, depth)
  if depth > MAX_EXTENDS then
    return "theme.extends: the themes extend each other in a circle"
  elseif not is_list_of_themes(extends) then
    return add(layers, extends, path, depth)
  end
  for i, theme in ipairs(extends) do
    local fault = add(layers, theme, ("%s[%d]"):format(path, i), depth)
    if fault then
      return fault
    end
  end
end

--- Adds a theme's layer, after those that it inherits.
---@param layers PlayerOne.Layer[]
---@param theme any
---@param path string
---@param depth integer
---@return string? fault
function add(layers, theme, path, depth)
  local layer, fault = layer_of(theme, path)
  if not layer then
    return fault
  end
  if layer.specs and layer.specs.extends ~= nil then
    fault = inherit(layers, layer.specs.extends, path .. ".extends", depth + 1)
  end
  table.insert(layers, layer)
  return fault
end

---@param given any
---@return PlayerOne.Outline
function M.of(given)
  local layers = {}
  local fault = add(layers, given, "theme", 0)
  return { given = given, layers = layers, fault = fault }
end

return M
