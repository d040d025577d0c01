--- Applies the option `packs`, and a theme's `packs` and `files`, to the entries that come from packs.
local options = require("player-one.base.options")
local signals = require("player-one.theme.signals")

local M = {}

--- What `true` stands for.
local DEFAULT_AMOUNTS = { pitch_variation = 0.03, stereo = 0.5 }

---@param settings PlayerOne.PackOptions
---@param name "pitch_variation"|"stereo"
---@return number
local function amount(settings, name)
  if settings[name] == true then
    return DEFAULT_AMOUNTS[name]
  end
  return settings[name] or 0
end

---@param entry PlayerOne.Entry
---@return "keys"|"actions"|"lines"
local function kind_of(entry)
  local name = entry.signals[1] or entry.events[1]
  if signals.is_keystroke(name) then
    return "keys"
  elseif signals.is_alert(name) or signals.info(name).is_lifecycle then
    return "lines"
  end
  return "actions"
end

--- Sets the play option `pack`, which is `PackOptions` in src/describe/options.ts.
---@param entry PlayerOne.Entry
---@param settings PlayerOne.PackOptions
---@param theme PlayerOne.ResolvedTheme
local function apply_to_entry(entry, settings, theme)
  entry.opts.pack = {
    path = entry.pack,
    kind = kind_of(entry),
    trim = settings.trim,
    normalize = settings.normalize,
    stereo = amount(settings, "stereo"),
    files = theme.files,
    is_theme_partial = theme.missing ~= nil,
  }
  if settings.normalize then
    -- It is the volume that the pack recommends for its files as they are.
    entry.opts.volume = nil
  end
  local variation = amount(settings, "pitch_variation")
  if kind_of(entry) == "keys" and variation > 0 then
    entry.opts.pitch = { min = 1 - variation, max = 1 + variation }
  end
end

--- The option, with what theme files say on top.
---@param theme PlayerOne.ResolvedTheme
---@return PlayerOne.PackOptions
function M.of(theme)
  local settings = options.current().packs
  for _, layer in ipairs(theme.source.layers) do
    if layer.folder and layer.specs.packs ~= nil then
      settings = options.overlay("packs", settings, layer.specs.packs, layer.path .. ".")
    end
  end
  return settings
end

---@param theme PlayerOne.ResolvedTheme
function M.apply(theme)
  local settings = M.of(theme)
  for _, entry in ipairs(theme.entries) do
    -- A sound that the user has replaced in the studio is no longer the pack's.
    if entry.pack and not entry.original_sound then
      apply_to_entry(entry, settings, theme)
    end
  end
end

return M
