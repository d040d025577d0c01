--- Lists a theme's sounds with the names, labels and groups that the mixer and the commands use.
local signals = require("player-one.theme.signals")

local M = {}

---@class PlayerOne.CatalogItem
---@field name string what users write in `theme_config` and in commands
---@field key string the key of its level in `PlayerOne.Levels`
---@field trigger string the one of `triggers` that `entry` plays for
---@field triggers string[] its signals and events
---@field label string
---@field group? string
---@field entry PlayerOne.Entry the first of its entries that has a sound, or else the last

---@param trigger string
---@param own table<string, boolean> the theme's own triggers, whose names are taken
---@return { name: string, label?: string }
local function naming_of(trigger, own)
  for _, named in ipairs(signals.NAMED_EVENTS) do
    if vim.tbl_contains(named.events, trigger) then
      return { name = own[named.name] and trigger or named.name, label = named.label }
    end
  end
  return signals.BY_NAME[trigger] or { name = trigger }
end

--- Each trigger with its entry. Signals come first, since they have the higher priorities.
---@param theme PlayerOne.LoadedTheme
---@return { trigger: string, entry: PlayerOne.Entry }[]
local function uses_in(theme)
  local uses = {}
  for _, kind in ipairs({ "signals", "events" }) do
    for _, entry in ipairs(theme.entries) do
      for _, trigger in ipairs(entry[kind]) do
        table.insert(uses, { trigger = trigger, entry = entry })
      end
    end
  end
  return uses
end

---@param uses { trigger: string }[]
---@return table<string, boolean>
local function triggers_of(uses)
  local triggers = {}
  for _, use in ipairs(uses) do
    triggers[use.trigger] = true
  end
  return triggers
end

--- A function that gives the mixer's name for a signal or an event, whether or not the theme has a sound for it.
---@param theme? PlayerOne.LoadedTheme
---@return fun(trigger: string): string
function M.trigger_names(theme)
  local own = theme and triggers_of(uses_in(theme)) or {}
  return function(trigger)
    return naming_of(trigger, own).name
  end
end

---@param theme? PlayerOne.LoadedTheme
---@return PlayerOne.CatalogItem[]
function M.list(theme)
  if not theme then
    return {}
  end
  local uses = uses_in(theme)
  local own = triggers_of(uses)
  local list, by_name = {}, {}
  for _, use in ipairs(uses) do
    local naming = naming_of(use.trigger, own)
    local sound = by_name[naming.name]
    if not sound then
      sound = { name = naming.name, trigger = use.trigger, triggers = {}, entry = use.entry }
      sound.key, sound.group = theme.levels:key_of(naming.name), theme.levels.group_of(use.trigger)
      sound.label = naming.label or use.entry.desc or use.trigger
      by_name[naming.name] = sound
      table.insert(list, sound)
    elseif not sound.entry.sound then
      sound.trigger, sound.entry = use.trigger, use.entry
    end
    table.insert(sound.triggers, use.trigger)
  end
  return list
end

--- The name that users write for the key of a level.
---@param theme PlayerOne.LoadedTheme
---@param key string
---@return string
function M.name_of(theme, key)
  for _, named in ipairs(signals.NAMED_EVENTS) do
    if theme.levels:key_of(named.name) == key then
      return named.name
    end
  end
  return key
end

--- The sound with this name, or for this signal or event.
---@param theme? PlayerOne.LoadedTheme
---@param name? string
---@return PlayerOne.CatalogItem?
function M.find(theme, name)
  for _, sound in ipairs(M.list(theme)) do
    if sound.name == name or vim.tbl_contains(sound.triggers, name) then
      return sound
    end
  end
end

return M
