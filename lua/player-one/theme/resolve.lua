--- Resolves a theme and everything that it `extends` into one list of entries. There are two steps: `read` runs the
--- theme files, and `merge` combines their entries. Only `merge` is repeated when a pack has been read.
local entries = require("player-one.theme.entries")
local find = require("player-one.theme.find")
local overrides = require("player-one.theme.overrides")
local report = require("player-one.base.report")
local signals = require("player-one.theme.signals")
local theme_name = require("player-one.base.path").theme_name

local M = {}

--- A theme and all that it extends, counting repeats.
local MAX_THEMES = 100

--- One theme, without those that it extends. It has either `specs` or `pack`.
---@class PlayerOne.Layer
---@field path string its name in messages, such as `theme.extends`
---@field name? string
---@field specs? PlayerOne.Theme its entries as they were written
---@field pack? string the path of a sound pack
---@field folder? string the folder that its sound files are relative to
---@field builtin? string its name, if it is built in

--- The result of `read`: a theme and those that it extends, not yet validated or merged.
---@class PlayerOne.ThemeSource
---@field given string|PlayerOne.Theme
---@field layers PlayerOne.Layer[] base themes first
---@field paths table<string, string> the absolute form of each name in it, so that a `:cd` changes nothing
---@field err? string why it cannot be loaded
---@field is_switched? boolean the user has loaded it in this editor, after `setup`
---@field is_kept? boolean kept.json names it

--- The result of `merge`.
---@class PlayerOne.ResolvedTheme
---@field source PlayerOne.ThemeSource
---@field name string
---@field entries PlayerOne.Entry[]
---@field layer_names string[] the names of the themes that it extends, and then its own
---@field packs PlayerOne.Packs those that the host has read
---@field unread_packs string[] the paths of the others, which have a placeholder entry
---@field problems string[] errors and warnings about its entries
---@field previous? PlayerOne.LoadedTheme restored if the host cannot play this one
---@field is_invalid? boolean it has entries, and none of them is valid

--- Whether a value of `extends` is a list of themes, rather than one theme's list of entries.
---@param value table
---@return boolean
local function is_list_of_themes(value)
  if value.extends ~= nil then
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
---@param paths table<string, string>
---@return PlayerOne.Layer? layer, string? err
local function read_layer(theme, path, paths)
  if type(theme) == "table" and not theme.event and not theme.signal then
    return { path = path, specs = theme }
  elseif type(theme) ~= "string" then
    return nil, report.expected(path, "a name or a list of entries", theme)
  elseif find.is_builtin(theme) then
    return { path = path, name = theme, builtin = theme, specs = find.load_builtin(theme) }
  end
  paths[theme] = paths[theme] or find.absolute(theme)
  local file, kind = find.locate(paths[theme])
  if not file then
    return nil, path .. ": " .. require("player-one.features.theme_names").not_found_error(theme)
  elseif kind == "pack" then
    return { path = path, name = theme_name(theme), pack = file }
  end
  local specs, err = find.load_file(file)
  if not specs then
    return nil, path .. ": " .. err
  end
  return { path = path, name = theme_name(theme), specs = specs, folder = file:match("^(.*)[/\\]") }
end

--- Adds the layers of the themes that `theme` extends, and then its own.
---@param source PlayerOne.ThemeSource
---@param theme any
---@param path string
---@param extending any[] the themes that lead to this one
---@return string? err
local function add_layers(source, theme, path, extending)
  if vim.tbl_contains(extending, theme) then
    return "theme.extends: the themes extend each other in a cycle"
  elseif #source.layers + #extending >= MAX_THEMES then
    return ("theme.extends: more than %d themes are joined"):format(MAX_THEMES)
  end
  extending = { theme, unpack(extending) }
  local layer, err = read_layer(theme, path, source.paths)
  if not layer then
    return err
  end
  local extends = layer.specs and layer.specs.extends
  if type(extends) == "table" and is_list_of_themes(extends) then
    for i, base in ipairs(extends) do
      err = err or add_layers(source, base, ("%s.extends[%d]"):format(path, i), extending)
    end
  elseif extends ~= nil then
    err = add_layers(source, extends, path .. ".extends", extending)
  end
  table.insert(source.layers, layer)
  return err
end

---@param given any a name, a path or a table
---@param paths? table<string, string>
---@return PlayerOne.ThemeSource
function M.read(given, paths)
  local source = { given = given, layers = {}, paths = paths or {} }
  source.err = add_layers(source, given, "theme", {})
  return source
end

--- Reads the same files again, even if the working folder has changed.
---@param source PlayerOne.ThemeSource
---@return PlayerOne.ThemeSource
function M.reread(source)
  local fresh = M.read(source.given, source.paths)
  fresh.is_switched, fresh.is_kept = source.is_switched, source.is_kept
  return fresh
end

--- The name or absolute path by which another editor can load the theme.
---@param source PlayerOne.ThemeSource not that of a table
---@return string
function M.absolute_name(source)
  return source.paths[source.given] or tostring(source.given)
end

--- Whether an entry replaces the inherited entries for this event or signal.
---@param entry PlayerOne.Entry
---@param name string
---@return boolean
local function replaces(entry, name)
  if entries.handles(entry, name) then
    return true
  end
  -- An entry for every key also replaces the typing sounds, which would otherwise play as well.
  local signal = signals.BY_NAME[name]
  local is_typing = signal ~= nil and signal.priority == "key"
  return is_typing and entry.sound ~= false and vim.tbl_contains(entry.signals, "key")
end

---@param inherited PlayerOne.Entry[]
---@param entry PlayerOne.Entry
local function remove_replaced(inherited, entry)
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

---@param theme PlayerOne.ResolvedTheme
---@param layer PlayerOne.Layer
local function merge_layer(theme, layer)
  local specs = layer.specs or theme.packs[layer.pack]
  if not specs then
    specs = require("player-one.features.packs").PLACEHOLDER
    table.insert(theme.unread_packs, layer.pack)
  end
  local inherited, count = vim.list_slice(theme.entries), table.maxn(specs)
  for i = 1, count do
    local entry = specs[i] and entries.validate(specs[i], ("%s[%d]"):format(layer.path, i), layer, theme.problems)
    if entry then
      remove_replaced(inherited, entry)
    end
    if entry and entry.sound ~= false then
      table.insert(theme.entries, entry)
    end
  end
  if layer.name then
    table.insert(theme.layer_names, layer.name)
  end
  theme.is_invalid = count > 0 and #theme.entries == 0
end

--- Combines the entries of all layers, and applies the user's sound overrides and options for packs.
---@param source PlayerOne.ThemeSource
---@param read_packs PlayerOne.Packs
---@return PlayerOne.ResolvedTheme? theme, string? err
function M.merge(source, read_packs)
  if source.err then
    return nil, source.err
  end
  local theme =
    { source = source, entries = {}, layer_names = {}, packs = read_packs, unread_packs = {}, problems = {} }
  for _, layer in ipairs(source.layers) do
    merge_layer(theme, layer)
  end
  if type(source.given) == "table" then
    table.insert(theme.layer_names, "user")
  end
  theme.name = theme.layer_names[#theme.layer_names]
  -- An entry that has been replaced completely would only use the host's memory.
  theme.entries = vim.tbl_filter(function(entry)
    return #entry.events + #entry.signals > 0
  end, theme.entries)
  overrides.apply_sounds(theme.entries, theme.layer_names)
  if next(read_packs) then
    require("player-one.features.packs.options").apply(theme.entries)
  end
  return theme
end

--- Like `merge`, and waits for the host to read the theme's packs.
---@param source PlayerOne.ThemeSource
---@return PlayerOne.ResolvedTheme? theme, string? err
function M.merge_with_packs(source)
  local theme, err = M.merge(source, {})
  if not theme or #theme.unread_packs == 0 then
    return theme, err
  end
  local read_packs, pack_err = require("player-one.features.packs").read_blocking(theme.unread_packs)
  if not read_packs then
    return nil, pack_err
  end
  return M.merge(source, read_packs)
end

return M
