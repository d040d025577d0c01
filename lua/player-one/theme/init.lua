--- The current theme, and the switch for all of its sounds.
local bind = require("player-one.theme.bind")
local options = require("player-one.base.options")

local M = {}

---@class PlayerOne.LoadedTheme
---@field name string
---@field given string|PlayerOne.Theme
---@field entries PlayerOne.Entry[]
---@field switches table<string, boolean> its part of `theme_config`
---@field on_checked fun(playable: boolean) the host has tried its sounds

---@type PlayerOne.LoadedTheme?
local current
--- The last theme that was given as a table, which goes by the name `user`.
---@type PlayerOne.Theme?
local user
--- The current theme at work. Nil while the plugin is disabled.
---@type PlayerOne.BoundTheme?
local bound

local function deactivate()
  if bound then
    bound.stop()
  end
  bound = nil
  bind.clear()
end

---@param theme PlayerOne.LoadedTheme
local function activate(theme)
  deactivate()
  current = theme
  options.set("theme", theme.given)
  if options.current().is_enabled then
    bound = bind.attach(theme)
  end
end

---@param given string|PlayerOne.Theme
---@return string
local function name_of(given)
  if type(given) == "table" then
    return "user"
  end
  return given:match("([^/\\]*)%.lua$") or given
end

--- A theme that cannot load leaves the current one in place.
---@param given string|PlayerOne.Theme
---@return boolean ok, string? message
function M.load(given)
  if given == "user" and user then
    given = user
  elseif given == "default" then
    given = options.defaults().theme
  end
  local entries, cause = require("player-one.theme.entries").of(given, "theme")
  if not entries then
    return require("player-one.base.report").error(cause)
  elseif cause and current then
    return false, cause
  end
  if type(given) == "table" then
    user = given
  end
  local name, previous = name_of(given), current
  local switches = options.current().theme_config[name]
  local theme =
    { name = name, given = given, entries = entries, switches = type(switches) == "table" and switches or {} }
  function theme.on_checked(playable)
    if not playable and previous and current == theme then
      activate(previous)
    end
    previous = nil
  end
  activate(theme)
  return true
end

--- Loads the current theme again, with the options as they are now.
---@param otherwise string|PlayerOne.Theme the theme to load if there is none
function M.reload(otherwise)
  M.load(current and current.given or otherwise)
end

---@return PlayerOne.LoadedTheme?
function M.current()
  return current
end

--- The names that `load` takes.
---@return string[]
function M.names()
  local names = require("player-one.theme.find").names()
  if user then
    table.insert(names, "user")
  end
  return names
end

function M.enable()
  options.set("is_enabled", true)
  M.reload(options.current().theme)
end

function M.disable()
  options.set("is_enabled", false)
  deactivate()
end

---@return boolean enabled
function M.toggle()
  if options.current().is_enabled then
    M.disable()
  else
    M.enable()
  end
  return options.current().is_enabled
end

--- Fires a signal of your own, for theme entries with that `signal`.
---@param name string
---@param data? any handed to a function callback as `args.data`
function M.emit(name, data)
  if vim.in_fast_event() then
    vim.schedule_wrap(M.emit)(name, data)
  elseif bound then
    bound.emit(name, data)
  end
end

return M
