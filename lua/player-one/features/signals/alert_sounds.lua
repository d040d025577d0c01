--- Describes a theme's alerts for the editor's record, so that the command line can play them without the editor.
--- This is `AlertSounds` in src/shared/editor-record.ts.
local host_sync = require("player-one.theme.host_sync")
local restore = require("player-one.host.restore")
local signals = require("player-one.theme.signals")
local standard = require("player-one.base.path").standard

local M = {}

--- Adds the definitions of the names in a sound, and of the names in those.
---@param sound any
---@param found table<string, any>
local function add_definitions(sound, found)
  local definition = restore.values.names[sound]
  if definition and not found[sound] then
    found[sound] = definition
    add_definitions(definition, found)
  elseif type(sound) == "table" then
    for _, part in pairs(sound) do
      add_definitions(part, found)
    end
  end
end

---@param theme PlayerOne.LoadedTheme
---@return table
function M.of(theme)
  local specs, triggers, names = {}, {}, {}
  for _, entry in ipairs(theme.entries) do
    local alerts = vim.tbl_filter(signals.is_alert, entry.signals)
    -- A pack's level is measured over all of its lines.
    local is_needed = #alerts > 0 or (entry.opts.pack and entry.opts.pack.kind == "lines")
    local spec = is_needed and host_sync.spec_of(entry)
    if spec then
      table.insert(specs, spec)
      add_definitions(spec.sound, names)
    end
    for _, signal in ipairs(alerts) do
      if theme.levels:is_on(signal, entry.optional) then
        table.insert(triggers, { signal = signal, entry = entry.id, gain = theme.levels:gain(signal) })
      end
    end
  end
  local saved_folder = standard("data", "sounds")
  return {
    entries = specs,
    triggers = triggers,
    names = names,
    voices = restore.values.voices,
    saved_folder = saved_folder,
  }
end

return M
