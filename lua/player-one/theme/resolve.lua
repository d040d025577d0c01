--- Merges the layers that sources.lua has read into one list of entries. It is repeated when a pack has been read.
local entries = require("player-one.theme.entries")
local overrides = require("player-one.theme.overrides")
local report = require("player-one.base.report")
local signals = require("player-one.theme.signals")
local theme_name = require("player-one.base.path").theme_name

local M = {}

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
---@field missing? string the message about the themes and packs in it that cannot be loaded
---@field own_levels { path: string, values: table }[] the `levels` of its layers
---@field files table<string, any> the `files` of its layers
---@field is_invalid? boolean it has entries, and none of them is valid

--- The keys of a `by_key` table that have a typing signal of their own.
local TYPING_KEYS =
  { ["<cr>"] = "key_enter", ["<space>"] = "key_space", [" "] = "key_space", ["<bs>"] = "key_backspace" }

---@param entry PlayerOne.Entry
---@param name string
---@return boolean
local function replaces_typing_key(entry, name)
  for _, key in ipairs(entry.own_keys) do
    if TYPING_KEYS[key:lower()] == name then
      return true
    end
  end
  return false
end

--- Whether an entry replaces the inherited entries for this event or signal.
---@param entry PlayerOne.Entry
---@param name string
---@return boolean
local function replaces(entry, name)
  if entry.own_keys then
    return replaces_typing_key(entry, name)
  elseif entries.handles(entry, name) then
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
    if entry.own_keys and entries.handles(other, entry.signals[1]) then
      other.opts.except_keys = vim.list_extend(other.opts.except_keys or {}, entry.own_keys)
    end
  end
end

--- Takes what a theme has beside its entries.
---@param theme PlayerOne.ResolvedTheme
---@param layer PlayerOne.Layer
local function merge_settings(theme, layer)
  local specs = assert(layer.specs)
  for _, key in ipairs({ "levels", "files" }) do
    if specs[key] ~= nil and type(specs[key]) ~= "table" then
      entries.add_problem(
        theme.problems,
        report.error,
        report.expected(layer.path .. "." .. key, "a table", specs[key])
      )
    end
  end
  if type(specs.levels) == "table" then
    table.insert(theme.own_levels, { path = layer.path .. ".levels", values = specs.levels })
  end
  if type(specs.files) == "table" then
    entries.make_files_absolute(specs.files, layer.folder, 0)
    theme.files = vim.tbl_extend("force", theme.files, specs.files)
  end
  -- The table that `setup` gets may hold options.
  if layer.folder and rawget(specs, "theme_config") ~= nil then
    local message = ".theme_config: a theme file gives its levels as in levels = { typing = 0.5 }"
    entries.add_problem(theme.problems, report.warn, layer.path .. message)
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
  if layer.specs then
    merge_settings(theme, layer)
  end
  if layer.name then
    table.insert(theme.layer_names, layer.name)
  end
  if layer.name == "theme" and layer.folder then
    -- Every exported theme has this name, so it also goes by that of its folder.
    table.insert(theme.layer_names, theme_name(layer.folder))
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
  theme.own_levels, theme.files = {}, {}
  local missing = vim.list_slice(source.missing)
  for _, layer in ipairs(source.layers) do
    merge_layer(theme, layer)
    missing[#missing + 1] = (read_packs[layer.pack] or {}).err
  end
  if #missing > 0 and #theme.entries == 0 then
    return nil, missing[1]
  elseif #missing > 0 then
    theme.missing = table.concat(missing, "; ") .. ". The rest of the theme plays"
  end
  if type(source.given) == "table" then
    table.insert(theme.layer_names, "user")
  elseif #source.themes > 1 then
    table.insert(theme.layer_names, table.concat(vim.tbl_map(theme_name, source.themes), "+"))
  end
  theme.name = theme.layer_names[#theme.layer_names]
  -- An entry that has been replaced completely would only use the host's memory.
  theme.entries = vim.tbl_filter(function(entry)
    return #entry.events + #entry.signals > 0
  end, theme.entries)
  overrides.apply_sounds(theme.entries, theme.layer_names)
  if next(read_packs) then
    require("player-one.features.packs.options").apply(theme)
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
  return M.merge(source, require("player-one.features.packs").read_blocking(theme.unread_packs))
end

return M
