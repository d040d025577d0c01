--- `:PlayerOne export`: writes the current theme, with the user's levels and sounds, as a folder that works on another
--- machine. The host copies its files (src/engine/export-theme.ts).
local catalog = require("player-one.features.catalog")
local files = require("player-one.base.files")
local options = require("player-one.base.options")
local path = require("player-one.base.path")
local request = require("player-one.host.request")
local serialize = require("player-one.features.serialize")

local M = {}

local HEADER = "-- A theme for player-one.nvim. To use it, run :PlayerOne load with the path of this file.\n"

---@param names string[]
---@return string|string[]|nil
local function one_or_list(names)
  return #names > 1 and names or names[1]
end

--- The entries whose sounds the studio has replaced, as a user would write them, apart from function callbacks.
---@param theme PlayerOne.LoadedTheme
---@return table[]
function M.edited_entries(theme)
  local specs = {}
  for _, entry in ipairs(theme.entries) do
    if entry.original_sound then
      local spec = { event = one_or_list(entry.events), signal = one_or_list(entry.signals), sound = entry.sound }
      spec.pattern, spec.by_user, spec.fallback = entry.pattern, entry.by_user, entry.fallback
      spec.optional, spec.desc, spec.min_interval = entry.optional, entry.desc, entry.min_interval
      if entry.mode ~= "play" then
        spec.callback = entry.mode
      end
      spec = vim.tbl_extend("keep", spec, entry.opts)
      spec.except_keys = nil
      table.insert(specs, spec)
    end
  end
  return specs
end

--- An entry with a function callback is written without it. With no sound left, it still silences what it replaces.
---@param layer PlayerOne.Layer
---@param callbacks string[] gets the events and signals of those entries
---@return table[]
local function entries_of(layer, callbacks)
  local given, specs = assert(layer.specs), {}
  for i = 1, table.maxn(given) do
    local spec = type(given[i]) == "table" and vim.tbl_extend("force", {}, given[i])
    if spec and type(spec.callback) == "function" then
      local trigger = spec.signal or spec.event
      table.insert(callbacks, type(trigger) == "table" and table.concat(trigger, ", ") or tostring(trigger))
      spec.callback, spec.sound = nil, spec.sound or false
    end
    specs[#specs + 1] = spec or nil
  end
  return specs
end

--- `Layer` in src/engine/export-theme.ts. The last holds what the user has changed.
---@param theme PlayerOne.LoadedTheme
---@param callbacks string[]
---@return table[]
local function layers_of(theme, callbacks)
  local layers = {}
  for _, layer in ipairs(theme.source.layers) do
    if layer.builtin then
      table.insert(layers, { builtin = layer.builtin })
    elseif layer.specs then
      table.insert(
        layers,
        { entries = entries_of(layer, callbacks), files = layer.specs.files, levels = layer.specs.levels }
      )
    elseif not (theme.packs[layer.pack] or {}).err then
      table.insert(layers, { pack = layer.pack })
    end
  end
  local levels = {}
  for key, value in pairs(theme.levels.values) do
    levels[catalog.name_of(theme, key)] = value
  end
  table.insert(layers, { entries = M.edited_entries(theme), levels = next(levels) and levels })
  return layers
end

---@param layer table
---@return string|table theme as `extends` takes it
local function as_theme(layer)
  return layer.builtin
    or layer.pack
    or vim.tbl_extend("error", layer.entries, { files = layer.files, levels = layer.levels })
end

---@param theme PlayerOne.LoadedTheme
---@param exported { layers: table[], licences: string[] }
---@return string
local function text_of(theme, exported)
  local bases = vim.tbl_map(as_theme, exported.layers)
  local top = table.remove(bases)
  top.extends = vim.tbl_filter(function(base)
    return type(base) == "string" or next(base) ~= nil
  end, bases)
  local pack_options = require("player-one.features.packs.options").of(theme)
  if next(theme.packs) and not vim.deep_equal(pack_options, options.defaults().packs) then
    top.packs = pack_options
  end
  local licences = vim.tbl_map(function(licence)
    return ("-- Licence of %s\n"):format((licence:gsub("%c", " ")))
  end, exported.licences)
  return ("%s%sreturn %s\n"):format(HEADER, table.concat(licences), serialize.to_lua(top))
end

---@param theme PlayerOne.LoadedTheme
---@param folder string a new or an empty one
---@return boolean ok, string message
function M.write(theme, folder)
  folder = vim.fn.fnamemodify(folder, ":p"):gsub("(.)[/\\]$", "%1")
  local callbacks = {}
  local exported, err = request.ask(
    "export_theme",
    { theme = layers_of(theme, callbacks) },
    { folder = folder },
    { cache = path.standard("cache", "packs") },
    { names = require("player-one.features.packs").SOUND_NAMES }
  )
  if not exported then
    return false, assert(err)
  end
  local file = folder .. "/theme.lua"
  local ok, cause = pcall(files.write, file, text_of(theme, exported), "user")
  if not ok then
    return false, ("cannot write %s: %s"):format(file, cause)
  end
  local lines = { "exported " .. vim.fn.fnamemodify(file, ":~") }
  if #callbacks > 0 then
    table.insert(lines, "Not written: the callbacks for " .. table.concat(callbacks, "; "))
  end
  for _, licence in ipairs(exported.licences) do
    table.insert(lines, "Licence of " .. licence)
  end
  return true, table.concat(lines, "\n")
end

return M
