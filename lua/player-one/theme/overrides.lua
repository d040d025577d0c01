--- The levels and sounds that the user has changed in the mixer or the studio. They override the configuration.
local entries = require("player-one.theme.entries")

local M = {}

--- kept.json stores these fields. It also stores the kinds "theme" and "volume", which are not held here.
---@class PlayerOne.Override
---@field kind "theme"|"volume"|"level"|"sound"
---@field theme? string the theme of a level or a sound
---@field name? string its signal, event or group
---@field value any
---@field configured? any the configured value, or its fingerprint. The override no longer applies once that changes

---@alias PlayerOne.Overrides table<string, PlayerOne.Override> by id

---@type PlayerOne.Overrides
local overrides = {}

--- Overrides of the same thing have the same id.
---@param override PlayerOne.Override
---@return string
function M.id(override)
  return table.concat({ override.kind, override.theme or "", override.name or "" }, "\n")
end

--- Adds an override, or removes it if it has no value.
---@param override PlayerOne.Override
function M.set(override)
  if override.value == nil then
    overrides[M.id(override)] = nil
  else
    overrides[M.id(override)] = override
  end
end

function M.clear()
  overrides = {}
end

---@param kind "level"|"sound"
---@param theme? string by default, all themes
---@return PlayerOne.Override[]
function M.list(kind, theme)
  local found = {}
  for _, override in pairs(overrides) do
    if override.kind == kind and (theme == nil or override.theme == theme) then
      table.insert(found, override)
    end
  end
  return found
end

--- The fingerprint that invalidates a sound override when the entry's own sound changes. For a built-in theme it is the
--- theme's name, so that overrides survive an update of the plugin.
---@param entry PlayerOne.Entry
---@return string
function M.fingerprint(entry)
  return entry.builtin or require("player-one.features.serialize").hash(entry.original_sound or entry.sound)
end

--- Replaces the sounds of the entries that have an override.
---@param theme_entries PlayerOne.Entry[]
---@param layer_names string[]
function M.apply_sounds(theme_entries, layer_names)
  for _, theme in ipairs(layer_names) do
    for _, override in ipairs(M.list("sound", theme)) do
      for _, entry in ipairs(theme_entries) do
        if entries.handles(entry, override.name) and entry.sound and M.fingerprint(entry) == override.configured then
          entry.original_sound = entry.original_sound or entry.sound
          entry.sound = override.value
          break
        end
      end
    end
  end
end

return M
