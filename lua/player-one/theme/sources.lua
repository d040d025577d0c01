--- Reads a theme and everything that it `extends`, which runs their files. resolve.lua then combines their entries.
local absolute = require("player-one.base.path").absolute
local find = require("player-one.theme.find")
local report = require("player-one.base.report")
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
---@field aliases table<string, string|PlayerOne.Theme>
---@field is_switched? boolean the user has loaded it in this editor, after `setup`
---@field is_kept? boolean kept.json names it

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

--- A source has these too. Its names then stand for the same themes, even if the working folder has changed.
---@class PlayerOne.ThemeNames
---@field aliases table<string, string|PlayerOne.Theme> what `user` and `default` stand for
---@field paths? table<string, string>
---@field themes? (string|PlayerOne.Theme)[]

---@param given any a name or a path, several of those between spaces, or a table
---@param names PlayerOne.ThemeNames|PlayerOne.ThemeSource
---@return PlayerOne.ThemeSource
function M.read(given, names)
  local source = { given = given, layers = {}, missing = {}, paths = names.paths or {}, aliases = names.aliases }
  source.themes = names.themes or { given }
  if not names.themes and type(given) == "string" and given:find(" ") then
    source.themes = require("player-one.features.joined_names").split(given, vim.tbl_keys(names.aliases))
  end
  for i = 1, math.max(1, #source.themes) do
    local theme = source.themes[i]
    source.err = source.err or add_layers(source, names.aliases[theme] or theme, "theme", {})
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
    return name == "default" and source.aliases.default or source.paths[name] or name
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

return M
