--- Turns a theme into one list of entries, with all that it extends.
local builtin = require("player-one.theme.builtin")
local entries = require("player-one.theme.entries")
local signals = require("player-one.listen.signals")

local M = {}

local MAX_EXTENDS = 8

---@class PlayerOne.Resolved
---@field entries PlayerOne.Entry[]
---@field lineage string[] the names of the themes that it extends, the farthest first, and then its own
---@field packs table<string, PlayerOne.Pack> those that the host has read, by their paths
---@field unread string[] the paths of the others. Their entries are silent stand-ins
---@field is_dead? boolean it has entries, and none of them is valid

--- Whether an entry takes this event or signal from those that it inherits.
---@param entry PlayerOne.Entry
---@param name string
---@return boolean
local function replaces(entry, name)
  if vim.tbl_contains(entry.events, name) or vim.tbl_contains(entry.signals, name) then
    return true
  end
  -- A sound for every key would double those of typing.
  local signal = signals.BY_NAME[name]
  return signal ~= nil and signal.rank == "key" and entry.sound ~= false and vim.tbl_contains(entry.signals, "key")
end

---@param inherited PlayerOne.Entry[]
---@param entry PlayerOne.Entry
local function override(inherited, entry)
  local function stays(name)
    return not replaces(entry, name)
  end
  for _, other in ipairs(inherited) do
    if vim.deep_equal(entry.pattern, other.pattern) then
      other.events = vim.tbl_filter(stays, other.events)
      other.signals = vim.tbl_filter(stays, other.signals)
    end
  end
end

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

--- Where a theme's entries come from.
---@class PlayerOne.Source
---@field name? string
---@field folder? string what its files are relative to
---@field builtin? string
---@field is_pack? boolean

---@param resolved PlayerOne.Resolved
---@param name string
---@return PlayerOne.Theme? theme, PlayerOne.Source|string source_or_cause
local function read(resolved, name)
  if builtin.exists(name) then
    return builtin.load(name), { name = name, builtin = name }
  end
  local find = require("player-one.theme.find")
  local path, kind = find.locate(name)
  if not path then
    return nil, find.why_unknown(name)
  end
  local source = { name = find.name_of(name), is_pack = kind == "pack" }
  if kind == "pack" then
    if not resolved.packs[path] then
      table.insert(resolved.unread, path)
    end
    return require("player-one.theme.packs").theme_of(resolved.packs[path]), source
  end
  source.folder = path:match("^(.*)[/\\]")
  local theme, cause = find.run(path)
  return theme, cause or source
end

local add

---@param resolved PlayerOne.Resolved
---@param extends any
---@param path string
---@param depth integer
---@return string? fault
local function inherit(resolved, extends, path, depth)
  if depth > MAX_EXTENDS then
    return "theme.extends: the themes extend each other in a circle"
  elseif not is_list_of_themes(extends) then
    return add(resolved, extends, path, depth)
  end
  for i, theme in ipairs(extends) do
    local fault = add(resolved, theme, ("%s[%d]"):format(path, i), depth)
    if fault then
      return fault
    end
  end
end

--- Adds a theme's entries, after those that it inherits.
---@param resolved PlayerOne.Resolved
---@param theme any
---@param path string
---@param depth integer
---@return string? fault
function add(resolved, theme, path, depth)
  local source = {}
  if type(theme) == "string" then
    theme, source = read(resolved, theme)
    if not theme then
      return path .. ": " .. source
    end
  elseif type(theme) ~= "table" or theme.event or theme.signal then
    return require("player-one.base.report").expected(path, "a name or a list of entries", theme)
  end
  local fault = theme.extends ~= nil and inherit(resolved, theme.extends, path .. ".extends", depth + 1)
  if fault then
    return fault
  end
  local inherited, count = vim.list_slice(resolved.entries), table.maxn(theme)
  for i = 1, count do
    local entry = theme[i] and entries.check(theme[i], ("%s[%d]"):format(path, i), source)
    if entry then
      override(inherited, entry)
    end
    if entry and entry.sound ~= false then
      table.insert(resolved.entries, entry)
    end
  end
  if source.name then
    table.insert(resolved.lineage, source.name)
  end
  resolved.is_dead = count > 0 and #resolved.entries == 0
end

---@param theme any
---@param packs table<string, PlayerOne.Pack>
---@return PlayerOne.Resolved? resolved, string? fault
function M.of(theme, packs)
  local resolved = { entries = {}, lineage = {}, packs = packs, unread = {} }
  local fault = add(resolved, theme, "theme", 0)
  if fault then
    return nil, fault
  end
  if type(theme) == "table" then
    table.insert(resolved.lineage, "user")
  end
  -- An entry that has been replaced in full would only keep its sounds in the host's memory.
  resolved.entries = vim.tbl_filter(function(entry)
    return #entry.events + #entry.signals > 0
  end, resolved.entries)
  return resolved
end

--- As `of`, and waits for the host to read the theme's packs.
---@param theme any
---@return PlayerOne.Resolved? resolved, string? fault
function M.with_packs(theme)
  local resolved, fault = M.of(theme, {})
  if not resolved or #resolved.unread == 0 then
    return resolved, fault
  end
  local packs, cause = require("player-one.theme.packs").wait_for(resolved.unread)
  if not packs then
    return nil, cause
  end
  return M.of(theme, packs)
end

return M
