--- Writes the mixer's current state as options for `setup`, for its `y` key.
local catalog = require("player-one.features.catalog")
local edited_entries = require("player-one.features.export").edited_entries
local options = require("player-one.base.options")
local overrides = require("player-one.theme.overrides")
local serialize = require("player-one.features.serialize")
local sources = require("player-one.theme.sources")

local M = {}

--- The configuration's `theme_config`, with the overrides merged in.
---@param theme PlayerOne.LoadedTheme
---@return table
local function theme_config_of(theme)
  local config = vim.deepcopy(options.current().theme_config)
  local all = overrides.list("level")
  -- A group that is switched off comes first, because it drops the earlier values of its members.
  table.sort(all, function(a, b)
    return a.value == false and b.value ~= false
  end)
  for _, override in ipairs(all) do
    local is_outdated = override.theme == theme.name and not theme.levels:accepts(override)
    if not is_outdated then
      local values = type(config[override.theme]) == "table" and config[override.theme] or {}
      for name in pairs(values) do
        local key = theme.levels:key_of(name)
        if key == override.name or (override.value == false and theme.levels.group_of(key) == override.name) then
          values[name] = nil
        end
      end
      values[catalog.name_of(theme, override.name)] = override.value
      config[override.theme] = values
    end
  end
  return config
end

---@param entry PlayerOne.Entry
---@return boolean
local function is_edited_with_callback(entry)
  return entry.original_sound ~= nil and entry.callback ~= nil
end

--- The options as Lua source. The edited entries are appended as a comment if the theme is a table, which has no name
--- to extend, or if one of them has a callback, which cannot be serialized.
---@param theme PlayerOne.LoadedTheme
---@return string
function M.text(theme)
  local config, edited = { master_volume = options.current().master_volume }, edited_entries(theme)
  local values = theme_config_of(theme)
  if next(values) then
    config.theme_config = values
  end
  if type(theme.source.given) == "string" and not vim.tbl_contains(theme.source.themes, "user") then
    config.theme = sources.absolute_name(theme.source)
  end
  if #edited > 0 and config.theme and #vim.tbl_filter(is_edited_with_callback, theme.entries) == 0 then
    config.theme = vim.tbl_extend("error", edited, { extends = sources.absolute_names(theme.source) })
  elseif #edited > 0 then
    local comment = ("\nFor your theme:\n" .. serialize.to_lua(edited)):gsub("\n", "\n-- ")
    return serialize.to_lua(config) .. comment .. "\n"
  end
  return serialize.to_lua(config)
end

return M
