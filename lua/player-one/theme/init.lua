--- Holds the current theme: loads and switches themes, falls back from one that cannot play, applies overrides, and
--- enables or disables the sounds.
local Levels = require("player-one.theme.levels")
local attach = require("player-one.theme.attach")
local host_sync = require("player-one.theme.host_sync")
local options = require("player-one.base.options")
local overrides = require("player-one.theme.overrides")
local quiet = require("player-one.theme.quiet")
local record = require("player-one.theme.record")
local report = require("player-one.base.report")
local resolve = require("player-one.theme.resolve")
local signals = require("player-one.theme.signals")
local sources = require("player-one.theme.sources")
local supervisor = require("player-one.host.supervisor")

local M = {}

---@class PlayerOne.LoadedTheme: PlayerOne.ResolvedTheme
---@field levels PlayerOne.Levels

local state = {
  ---@type PlayerOne.LoadedTheme?
  current = nil,
  --- The last theme that was given as a table. Its name is `user`.
  ---@type PlayerOne.Theme?
  user_theme = nil,
  --- The theme of the last `setup`, and the `options.configured()` that it came with.
  ---@type { source: PlayerOne.ThemeSource, options: table }?
  configured = nil,
  --- Why the theme that was last asked for is not the current one.
  ---@type string[]
  load_errors = {},
  --- See `when_accepted`.
  ---@type fun()?
  on_accepted = nil,
  ---@type fun()?
  on_background_change = nil,
}

--- Makes a theme the current one, with the current options and overrides.
---@param theme PlayerOne.ResolvedTheme
---@param is_same_theme? boolean autocmds that the user has cleared then stay cleared
local function activate(theme, is_same_theme)
  ---@cast theme PlayerOne.LoadedTheme
  theme.levels = Levels.new(theme, options.current().theme_config, overrides.list("level"))
  state.current = theme
  if theme.missing and #theme.unread_packs == 0 and theme.source.reported ~= theme.missing then
    theme.source.reported = theme.missing
    report.warn(theme.missing)
  end
  options.set("theme", theme.source.given)
  if options.current().is_enabled then
    attach.attach(theme, is_same_theme)
  else
    attach.detach()
  end
  record.set_theme(theme)
end

---@param err string
---@return false, string
local function fail(err)
  table.insert(state.load_errors, err)
  return report.error(err)
end

--- A user who has forgotten what they kept would look for it in their configuration.
---@param source PlayerOne.ThemeSource
---@param err? string
---@return string?
local function naming_kept(source, err)
  if err and source.is_kept then
    return ("the kept %s. It stays kept until you keep another"):format(err)
  end
  return err
end

--- Whether the configuration has a name that may be misspelt: in `theme_config`, of an option, or of a signal.
---@param theme PlayerOne.ResolvedTheme
---@return boolean
local function has_names_to_check(theme)
  for _, entry in ipairs(theme.entries) do
    for _, name in ipairs(entry.signals) do
      if not signals.BY_NAME[name] then
        return true
      end
    end
  end
  return next(options.current().theme_config) ~= nil or #theme.own_levels > 0 or #options.unknown() > 0
end

--- Activates the result of `resolve.merge`. If that has failed, the current theme stays.
---@param theme? PlayerOne.ResolvedTheme
---@param err? string
---@return boolean ok, string? err
local function try_activate(theme, err)
  if not theme then
    return fail(assert(err))
  elseif theme.is_invalid and state.current then
    vim.list_extend(state.load_errors, theme.problems)
    return false, "none of the theme's entries can play"
  end
  if type(theme.source.given) == "table" then
    state.user_theme = theme.source.given
  end
  state.on_accepted = nil
  theme.previous = state.current
  activate(theme)
  if has_names_to_check(theme) then
    local loaded = assert(state.current)
    -- Later, because other plugins may still add themes to 'runtimepath'.
    vim.schedule(function()
      require("player-one.features.name_check").report(loaded)
    end)
  end
  return true
end

---@return table<string, string|PlayerOne.Theme>
local function aliases()
  return { user = state.user_theme, default = options.defaults().theme }
end

--- Replaces the names `user` and `default` with the themes that they stand for.
---@param given string|PlayerOne.Theme
---@return string|PlayerOne.Theme
function M.expand_alias(given)
  return aliases()[given] or given
end

---@param given string|PlayerOne.Theme
---@return PlayerOne.ThemeSource
local function read(given)
  return sources.read(M.expand_alias(given), { aliases = aliases() })
end
M.read = read

--- Merges and activates a theme. Never blocks: packs are read in the background.
---@param source PlayerOne.ThemeSource
---@return boolean ok, string? err
local function load(source)
  local theme, err = resolve.merge(source, {})
  return try_activate(theme, naming_kept(source, err))
end

--- Reads the current theme's files again. If they have become invalid, the theme stays as it was.
---@param default string|PlayerOne.Theme loaded if there is no current theme
local function reload(default)
  local current = state.current
  if not current then
    load(read(default))
  elseif not try_activate(resolve.merge(sources.reread(current.source), current.packs)) then
    activate(current)
  end
end

--- Loads a theme. If it cannot be loaded, the current one stays. If the host is running, this waits for it to read the
--- theme's packs, so that the result covers them too.
---@param given string|PlayerOne.Theme
---@return boolean ok, string? message
function M.switch(given)
  state.load_errors = {}
  local source = read(given)
  source.is_switched = true
  if supervisor.status() == "running" then
    return try_activate(resolve.merge_with_packs(source))
  end
  return load(source)
end

---@return PlayerOne.ThemeSource
local function read_configured()
  local configured = options.configured()
  if state.configured and state.configured.options == configured then
    return sources.reread(state.configured.source)
  end
  state.configured = { source = read(configured.theme), options = configured }
  return state.configured.source
end

--- Loads the kept theme, or else the configured one, or else the current or the default one.
---@param kept? string the name or path that `:PlayerOne keep` has stored
function M.start(kept)
  state.load_errors = {}
  local configured = read_configured()
  if kept and type(configured.given) == "table" then
    state.user_theme = configured.given
  end
  local kept_source = kept and read(kept)
  if kept_source then
    kept_source.is_kept = true
  end
  local is_kept_whole = kept_source and not kept_source.err and #kept_source.missing == 0
  if kept_source and is_kept_whole and load(kept_source) then
    return
  elseif not load(configured) then
    reload("default")
  end
  if kept_source and not is_kept_whole then
    -- It may belong to a plugin that is not on 'runtimepath' yet.
    local fallback = state.current
    vim.schedule(function()
      if state.current == fallback then
        load(sources.reread(kept_source))
      end
    end)
  end
end

--- Goes back to the previous theme after the host has rejected the current one.
---@param theme PlayerOne.LoadedTheme
local function fall_back(theme)
  state.on_accepted = nil
  if theme.previous then
    return activate(theme.previous)
  end
  state.current = nil
  local configured = state.configured and state.configured.source
  if not configured or configured.given == theme.source.given or not load(configured) then
    load(read("default"))
  end
end

function M.notify_background_change()
  if state.on_background_change then
    state.on_background_change()
  end
end

---@param theme PlayerOne.LoadedTheme
---@param is_playable boolean
local function on_checked(theme, is_playable)
  if not is_playable and theme.previous and theme == state.current then
    vim.list_extend(state.load_errors, theme.problems)
    fall_back(theme)
    M.notify_background_change()
  end
  theme.previous = nil
  local on_accepted = state.on_accepted
  if on_accepted and is_playable and theme == state.current then
    state.on_accepted = nil
    on_accepted()
  end
end

--- Runs `callback` when the host has accepted the theme that was just loaded, or at once if no host is about to check
--- it. It is not run if the host rejects the theme, or if another one is loaded first.
---@param callback fun()
function M.when_accepted(callback)
  local has_host = supervisor.status() ~= "off" and (supervisor.is_remote() or supervisor.has_build())
  if has_host and options.current().is_enabled and quiet.is_audible() then
    state.on_accepted = callback
  else
    callback()
  end
end

---@param theme PlayerOne.LoadedTheme
---@param packs PlayerOne.Packs
local function on_packs_read(theme, packs)
  if theme ~= state.current then
    return
  end
  local complete, err = resolve.merge(theme.source, packs)
  if complete then
    complete.previous = theme.previous
    activate(complete, true)
  else
    fail(assert(naming_kept(theme.source, err)))
    fall_back(theme)
  end
  M.notify_background_change()
end

host_sync.set_handlers({ on_checked = on_checked, on_packs_read = on_packs_read })

--- Sets the one listener for changes that the user has not made in this editor: the host has read the theme's packs or
--- rejected the theme, or another editor has kept its settings.
---@param listener? fun()
function M.on_background_change(listener)
  state.on_background_change = listener
end

--- Applies the current overrides to the theme, without reading its files again.
function M.refresh()
  local current = assert(state.current)
  activate(assert(resolve.merge(current.source, current.packs)), true)
end

--- Sets or removes an override, and applies it.
---@param override PlayerOne.Override
function M.set_override(override)
  overrides.set(override)
  if override.kind == "sound" then
    M.refresh()
  else
    activate(state.current, true)
  end
end

---@return PlayerOne.LoadedTheme?
function M.current()
  return state.current
end

--- The errors and warnings about the current theme, and about a later one that could not be loaded.
---@return string[]
function M.problems()
  local current = state.current or { problems = {} }
  return vim.list_extend(vim.list_extend({ current.missing }, state.load_errors), current.problems)
end

--- The names that `switch` accepts.
---@return string[]
function M.names()
  local names = require("player-one.features.theme_names").list()
  if state.user_theme then
    table.insert(names, "user")
  end
  return names
end

function M.enable()
  options.set("is_enabled", true)
  reload(options.current().theme)
end

function M.disable()
  options.set("is_enabled", false)
  attach.detach()
end

---@return boolean is_enabled
function M.toggle()
  if options.current().is_enabled then
    M.disable()
  else
    M.enable()
  end
  return options.current().is_enabled
end

return M
