--- Computes which of a theme's sounds are on, and their gains, from `theme_config` and the user's overrides.
local signals = require("player-one.theme.signals")

---@alias PlayerOne.LevelValues table<string, boolean|number> by signal, event or group

---@class PlayerOne.Levels
---@field values PlayerOne.LevelValues the values in effect
---@field configured PlayerOne.LevelValues the same without the overrides
---@field private custom table<string, boolean> the theme's custom signals. They win over a group or event of that name
---@field private base? PlayerOne.Levels those that the theme itself carries. These multiply them
---@field private gains table<string, number> a cache
local Levels = {}
Levels.__index = Levels

Levels.MAX_GAIN = 16

--- The key of a name in `values`. For a named event such as `save`, that is the event.
---@param name any
---@return any
function Levels:key_of(name)
  for _, named in ipairs(signals.NAMED_EVENTS) do
    if named.name == name and #named.events == 1 and not self.custom[name] then
      return named.events[1]
    end
  end
  return name
end

---@param key string
---@return string?
function Levels.group_of(key)
  if key == "edit" then
    return "typing"
  end
  return signals.info(key).group
end

---@param value any
---@return boolean
function Levels.is_gain(value)
  return type(value) == "number" and value >= 0 and value <= Levels.MAX_GAIN
end

--- Whether an override still applies. It does not once the configured value has changed.
---@param override PlayerOne.Override
---@return boolean
function Levels:accepts(override)
  return override.configured == self.configured[override.name]
end

--- Merges a layer of values into `values`. Switching a group off also drops the earlier values of its members.
---@private
---@param values PlayerOne.LevelValues
---@param layer any
function Levels:overlay(values, layer)
  if type(layer) ~= "table" then
    return
  end
  for key in pairs(values) do
    local group = Levels.group_of(key)
    if layer[group] == false and not self.custom[group] then
      values[key] = nil
    end
  end
  for name, value in pairs(layer) do
    if Levels.is_gain(value) then
      values[self:key_of(name)] = value
    else
      values[self:key_of(name)] = value ~= false
    end
  end
end

--- The keys that affect a sound: those that it shares with other sounds, and its own.
---@private
---@param name string
---@return string[] shared, string[] own
function Levels:keys_for(name)
  local shared, own = {}, {}
  local group, signal = Levels.group_of(name), signals.BY_NAME[name]
  local is_edit = name == "TextChangedI" or name == "TextChangedP"
  if group and not self.custom[group] then
    table.insert(shared, group)
  end
  -- `TextChangedI` stands for all typing in the text, whichever event or signal gives the sound.
  if is_edit or (signal and group == "typing") then
    table.insert(shared, "TextChangedI")
  end
  if name ~= "TextChangedI" then
    table.insert(own, name)
  end
  if is_edit and not self.custom.edit then
    table.insert(own, "edit")
  end
  return shared, own
end

---@param name string a signal or an event
---@param optional? boolean it is off unless its own key switches it on
---@return boolean
function Levels:is_on(name, optional)
  if self.base then
    optional = not self.base:is_on(name, optional)
  end
  local is_on = not optional
  if next(self.values) == nil then
    return is_on
  end
  local shared, own = self:keys_for(name)
  for _, key in ipairs(shared) do
    if self.values[key] ~= nil then
      is_on = self.values[key] ~= false and (not optional or key == name)
    end
  end
  for _, key in ipairs(own) do
    if self.values[key] ~= nil then
      is_on = self.values[key] ~= false
    end
  end
  return is_on
end

--- The product of the sound's own gain and its group's.
---@param name string
---@return number
function Levels:gain(name)
  if not self.gains[name] then
    local gain = self.base and self.base:gain(name) or 1
    for _, key in ipairs(vim.list_extend(self:keys_for(name))) do
      gain = gain * (tonumber(self.values[key]) or 1)
    end
    self.gains[name] = gain
  end
  return self.gains[name]
end

---@param resolved PlayerOne.ResolvedTheme
---@param theme_config table
---@param overrides PlayerOne.Override[] those of the kind "level"
---@return PlayerOne.Levels
function Levels.new(resolved, theme_config, overrides)
  local self = setmetatable({ values = {}, configured = {}, custom = {}, gains = {} }, Levels)
  for _, entry in ipairs(resolved.entries) do
    for _, name in ipairs(entry.signals) do
      self.custom[name] = not signals.BY_NAME[name]
    end
  end
  for _, own in ipairs(resolved.own_levels) do
    self.base = setmetatable({ values = {}, custom = self.custom, gains = {}, base = self.base }, Levels)
    self:overlay(self.base.values, own.values)
  end
  for _, theme in ipairs({ "*", unpack(resolved.layer_names) }) do
    self:overlay(self.configured, theme_config[theme])
    self:overlay(self.values, theme_config[theme])
    local overridden = {}
    for _, override in ipairs(overrides) do
      if override.theme == theme and self:accepts(override) then
        overridden[override.name] = override.value
      end
    end
    self:overlay(self.values, overridden)
  end
  return self
end

return Levels
