--- Resolves a theme and everything that it `extends` into one list of entries. There are two steps: `read` runs the
--- theme files, and `merge` combines their entries. Only `merge` is repeated when a pack has been read.
local absolute = require("player-one.base.path").absolute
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
---@field missing string[] the errors for the themes and packs in it that were not found. The rest plays
---@field reported? string the message about those that the user has had
---@field themes (string|PlayerOne.Theme)[] `given` alone, or the names that it joins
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
---@field missing? string the message about the themes and packs in it that cannot be loaded
---@field own_levels { path: string, values: table }[] the `levels` of its layers
---@field files table<string, any> the `files` of its layers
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
  return not first.event
    and not first.signal
    and (first[1] ~= nil or first.extends ~= nil or first.levels ~= nil or first.files ~= nil)
end

---@param theme any
---@param path string
---@param source PlayerOne.ThemeSource
---@param folder? string that of the theme file which names it
---@return PlayerOne.Layer? layer, string? err with neither, it has been added to those that are missing
local function read_layer(theme, path, source, folder)
  if type(theme) == "table" and not theme.event and not theme.signal then
    return { path = path, specs = theme, folder = folder }
  elseif type(theme) ~= "string" then
    return nil, report.expected(path, "a name or a list of entries", theme)
  elseif find.is_builtin(theme) then
    return { path = path, name = theme, builtin = theme, specs = find.load_builtin(theme) }
  end
  source.paths[theme] = source.paths[theme] or find.absolute(theme)
  local file, kind = find.locate(source.paths[theme])
  if not file then
    table.insert(source.missing, path .. ": " .. require("player-one.features.theme_names").not_found_error(theme))
    return nil
  elseif kind == "pack" then
    return { path = path, name = theme_name(theme), pack = file }
  end
  local specs, err = find.load_file(file)
  if not specs then
    return nil, path .. ": " .. err
  end
  return { path = path, name = theme_name(theme), specs = specs, folder = file:match("^(.*)[/\\]") }
end

--- A path in a theme file starts at that file's folder. A zip's name alone may be that of an installed pack.
---@param theme any
---@param folder? string
---@return any
local function from_folder(theme, folder)
  if not folder or type(theme) ~= "string" then
    return theme
  end
  local path = vim.fn.simplify(absolute(theme, folder))
  local is_beside = theme:lower():find("%.zip$") and vim.fn.filereadable(path) == 1
  return (theme:find("[/\\]") or theme:lower():find("%.lua$") or is_beside) and path or theme
end

--- Adds the layers of the themes that `theme` extends, and then its own.
---@param source PlayerOne.ThemeSource
---@param theme any
---@param path string
---@param extending any[] the themes that lead to this one
---@param folder? string
---@return string? err
local function add_layers(source, theme, path, extending, folder)
  theme = from_folder(theme, folder)
  if vim.tbl_contains(extending, theme) then
    return "theme.extends: the themes extend each other in a cycle"
  elseif #source.layers + #extending >= MAX_THEMES then
    return ("theme.extends: more than %d themes are joined"):format(MAX_THEMES)
  end
  extending = { theme, unpack(extending) }
  local layer, err = read_layer(theme, path, source, folder)
  if not layer then
    return err
  end
  local extends = layer.specs and layer.specs.extends
  if type(extends) == "table" and is_list_of_themes(extends) then
    for i, base in ipairs(extends) do
      err = err or add_layers(source, base, ("%s.extends[%d]"):format(path, i), extending, layer.folder)
    end
  elseif extends ~= nil then
    err = add_layers(source, extends, path .. ".extends", extending, layer.folder)
  end
  table.insert(source.layers, layer)
  return err
end

---@param given any a name or a path, several of those between spaces, or a table
---@param earlier? PlayerOne.ThemeSource its names stand for the same files, even if the working folder has changed
---@return PlayerOne.ThemeSource
function M.read(given, earlier)
  local source = { given = given, layers = {}, missing = {}, paths = earlier and earlier.paths or {} }
  local themes = earlier and earlier.themes or { given }
  if not earlier and type(given) == "string" and given:find(" ") then
    themes = require("player-one.features.joined_names").split(given)
  end
  source.themes = themes
  for i = 1, math.max(1, #themes) do
    source.err = source.err or add_layers(source, themes[i], "theme", {})
  end
  if #source.layers == 0 then
    source.err = source.err or source.missing[1]
  end
  return source
end

--- Reads the same files again, even if the working folder has changed.
---@param source PlayerOne.ThemeSource
---@return PlayerOne.ThemeSource
function M.reread(source)
  local fresh = M.read(source.given, source)
  fresh.is_switched, fresh.is_kept = source.is_switched, source.is_kept
  return fresh
end

--- What `extends` takes for the theme, from any working folder.
---@param source PlayerOne.ThemeSource not that of a table
---@return string|string[]
function M.absolute_names(source)
  local names = vim.tbl_map(function(name)
    return source.paths[name] or name
  end, source.themes)
  return #names == 1 and names[1] or names
end

--- The same as one text, by which another editor can load the theme.
---@param source PlayerOne.ThemeSource not that of a table
---@return string
function M.absolute_name(source)
  local names = M.absolute_names(source)
  if type(names) == "string" then
    return names
  end
  return (table.concat(names, "\0"):gsub(" ", "\\ "):gsub("%z", " "))
end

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
