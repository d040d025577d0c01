--- Lists the mixer's rows: the theme's groups and sounds, each with its level. Also finds the sound that played last.
local catalog = require("player-one.features.catalog")
local history = require("player-one.theme.history")
local signals = require("player-one.theme.signals")
local tracker = require("player-one.action.tracker")

local M = {}

--- A group, or a sound.
---@class PlayerOne.MixerRow
---@field name string
---@field key? string the key of its level. Nil for the heading "Other"
---@field label string
---@field level number
---@field is_on boolean
---@field sound? PlayerOne.CatalogItem
---@field members? PlayerOne.MixerRow[] for a group
---@field group? PlayerOne.MixerRow for a sound

---@param theme PlayerOne.LoadedTheme
---@param name? string
---@return PlayerOne.MixerRow
local function group_row(theme, name)
  if not name then
    return { name = "", label = "Other", level = 1, is_on = true, members = {} }
  end
  local value = theme.levels.values[name]
  local label = name:gsub("^.", string.upper)
  return { name = name, key = name, label = label, level = tonumber(value) or 1, is_on = value ~= false, members = {} }
end

---@param theme PlayerOne.LoadedTheme
---@return PlayerOne.MixerRow[]
function M.list(theme)
  local sounds, optional, rows = {}, {}, {}
  for _, sound in ipairs(catalog.list(theme)) do
    table.insert(sound.entry.optional and optional or sounds, sound)
  end
  vim.list_extend(sounds, optional)
  for i = 1, #signals.GROUPS + 1 do
    local group = group_row(theme, signals.GROUPS[i])
    for _, sound in ipairs(sounds) do
      if sound.group == group.key then
        local row = { name = sound.name, key = sound.key, label = sound.label, sound = sound, group = group }
        row.level = tonumber(theme.levels.values[sound.key]) or 1
        row.is_on = theme.levels:is_on(sound.trigger, sound.entry.optional)
        table.insert(group.members, row)
      end
    end
    if #group.members > 0 then
      table.insert(rows, group)
      vim.list_extend(rows, group.members)
    end
  end
  return rows
end

--- The signal or event that played last, not counting the keys that open the mixer.
---@return string?
function M.last_played()
  local items = history.items_before(tracker.current())
  for i = #items, 1, -1 do
    if not items[i].skipped then
      return items[i].name
    end
  end
end

return M
