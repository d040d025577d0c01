--- Keeps this editor and kept.json in step. `load` starts the theme with the kept values, `keep` stores this editor's
--- changes, and `follow_file` applies those that other editors store.
local kept_file = require("player-one.features.kept.file")
local options = require("player-one.base.options")
local orphans = require("player-one.features.kept.orphans")
local overrides = require("player-one.theme.overrides")
local report = require("player-one.base.report")
local serialize = require("player-one.features.serialize")
local sources = require("player-one.theme.sources")
local theme = require("player-one.theme")

local M = {}

local THEME_ID, VOLUME_ID = overrides.id({ kind = "theme" }), overrides.id({ kind = "volume" })

local state = {
  --- What applied of the file when this editor last read or wrote it. Whatever differs from this is an unsaved change.
  ---@type PlayerOne.Overrides
  synced = {},
  --- Why the file could not be read the last time.
  ---@type string?
  read_error = nil,
}

--- The fingerprint of the configured theme or volume.
---@param kind string "theme" or "volume"
---@return any
local function fingerprint(kind)
  local value = options.configured()[kind]
  if type(value) == "table" then
    return serialize.hash(value)
  elseif type(value) == "number" then
    return tonumber(("%.6g"):format(value))
  end
  return value
end

--- Whether a stored theme or volume still applies. It does not once the configured one has changed.
---@param override PlayerOne.Override
---@return boolean
function M.applies(override)
  return override.configured == fingerprint(override.kind)
end

--- Leaves out a theme or volume that was kept for another configuration.
---@param stored PlayerOne.Overrides
---@return PlayerOne.Overrides
local function applicable(stored)
  local result = {}
  for id, override in pairs(stored) do
    if override.theme or M.applies(override) then
      result[id] = override
    end
  end
  return result
end

--- Whether the user has loaded a table in place of the configured theme. That cannot be stored.
---@return boolean
local function has_table_theme()
  local given = options.current().theme
  return type(given) == "table" and given ~= options.configured().theme
end

--- The theme to keep. Unless the user has loaded one by its name or path, that is the one that is kept already, even if
--- it cannot play at the moment.
---@return PlayerOne.Override?
local function theme_to_keep()
  local given, current = options.current().theme, theme.current()
  if not current or not current.source.is_switched or has_table_theme() then
    return state.synced[THEME_ID]
  elseif given ~= theme.expand_alias(options.configured().theme) then
    return { kind = "theme", value = sources.absolute_name(current.source), configured = fingerprint("theme") }
  end
end

--- Everything in this editor that differs from the configuration.
---@return PlayerOne.Overrides
local function collect()
  local list = vim.list_extend(overrides.list("level"), overrides.list("sound"))
  local volume = options.current().master_volume
  list[#list + 1] = theme_to_keep()
  if volume ~= options.configured().volume then
    table.insert(list, { kind = "volume", value = volume, configured = fingerprint("volume") })
  end
  local by_id = {}
  for _, override in ipairs(list) do
    -- Rounds the numbers as the file will, so that they compare equal later.
    by_id[overrides.id(override)] = vim.json.decode(vim.json.encode(override))
  end
  return by_id
end

-- From the file to the editor

local function apply_synced_volume()
  local override = state.synced[VOLUME_ID]
  options.set("master_volume", override and override.value or options.configured().volume)
end

local function apply_synced_theme()
  local override = state.synced[THEME_ID]
  theme.start(override and override.value)
end

--- Starts the configured theme with these stored values on top, and discards this editor's changes.
---@param stored PlayerOne.Overrides
---@param unsaved? PlayerOne.Overrides changes to spare
local function reset_to(stored, unsaved)
  state.synced = applicable(stored)
  overrides.clear()
  for _, override in pairs(vim.tbl_extend("force", stored, unsaved or {})) do
    if override.theme then
      overrides.set(override)
    end
  end
  apply_synced_volume()
  apply_synced_theme()
end

--- Applies what has changed in the file, except where this editor has an unsaved change.
---@param stored PlayerOne.Overrides
local function merge_from(stored)
  if not theme.current() then
    return
  end
  local before, own = state.synced, collect()
  state.synced = applicable(stored)
  for id, override in pairs(vim.tbl_extend("force", before, state.synced)) do
    local has_changed = not vim.deep_equal(before[id], state.synced[id])
    local is_unsaved = not vim.deep_equal(before[id], own[id]) or (id == THEME_ID and has_table_theme())
    if has_changed and not is_unsaved then
      if id == THEME_ID then
        apply_synced_theme()
      elseif id == VOLUME_ID then
        apply_synced_volume()
      else
        theme.set_override(state.synced[id] or { kind = override.kind, theme = override.theme, name = override.name })
      end
      theme.notify_background_change()
    end
  end
end

--- Warns of an unreadable file, unless the last read failed in the same way.
---@return PlayerOne.Overrides?
local function read()
  local stored, err = kept_file.read()
  if err and err ~= state.read_error then
    report.warn(err)
  end
  state.read_error = err
  return stored
end

function M.follow_file()
  local stored = read()
  if stored then
    merge_from(stored)
  end
end

--- The sounds that the studio has applied, and that are not kept yet.
---@return PlayerOne.Overrides
local function unsaved_sounds()
  local unsaved = {}
  for id, override in pairs(collect()) do
    if override.kind == "sound" and not vim.deep_equal(override, state.synced[id]) then
      unsaved[id] = override
    end
  end
  return unsaved
end

--- Starts the theme with the options of `setup` and whatever the file holds.
function M.load()
  reset_to(read() or {}, unsaved_sounds())
  vim.schedule(orphans.report)
end

-- From the editor to the file

---@param kept PlayerOne.Overrides
---@return string
local function describe_keep(kept)
  local is_enabled = options.current().is_enabled
  if not is_enabled and options.configured().is_enabled then
    return 'kept all but "off"; for that, run :PlayerOne mute'
  elseif is_enabled and not options.configured().is_enabled then
    return 'kept all but "on"; for that, remove is_enabled = false'
  elseif has_table_theme() then
    return "kept, except for the theme: a theme that is a table belongs in your configuration"
  elseif next(kept) == nil then
    return "nothing differs from your configuration, so there is nothing to keep"
  end
  return "kept for future sessions"
end

--- Stores what this editor has changed, and leaves what other editors have stored.
---@return boolean ok, string message
function M.keep()
  local kept
  local ok, err = kept_file.update(function(stored)
    merge_from(stored)
    kept = collect()
    for id in pairs(state.synced) do
      stored[id] = nil
    end
    return vim.tbl_extend("force", stored, kept)
  end)
  if not ok then
    return false, assert(err)
  end
  state.synced = kept
  return true, describe_keep(kept)
end

--- Empties the file, and resets this editor to its configuration. `unforget` brings both back.
---@return boolean ok, string message
function M.forget()
  local forgotten
  local ok, err = kept_file.update(function(stored)
    merge_from(stored)
    forgotten = vim.tbl_extend("force", stored, collect())
    return {}, forgotten
  end)
  if not ok then
    return false, assert(err)
  end
  if theme.current() then
    reset_to({})
  end
  if next(forgotten) == nil then
    return true, "nothing is kept; your configuration applies"
  end
  return true, "removed the kept settings; :PlayerOne unforget undoes it"
end

--- Keeps again what was forgotten last, on top of whatever has been kept since.
---@return boolean ok, string message
function M.unforget()
  local path = kept_file.forgotten_path(0)
  local forgotten, read_err = kept_file.read(path)
  if not forgotten then
    return false, assert(read_err)
  elseif vim.fn.filereadable(path) == 0 then
    return false, "nothing has been forgotten"
  end
  local ok, err = kept_file.update(function(stored)
    return vim.tbl_extend("force", stored, forgotten)
  end)
  if not ok then
    return false, assert(err)
  end
  os.remove(path)
  M.follow_file()
  return true, "the forgotten settings are kept again"
end

return M
