--- Holds the options of `setup`: validates them, and tells listeners of changes. Also reads `vim.g.player_one` and
--- `vim.b.player_one`, which turn sound off.
local OPTIONS = require("player-one.base.option_table")
local path = require("player-one.base.path")
local report = require("player-one.base.report")

local M = {}

---@return PlayerOne.Options
function M.defaults()
  local defaults = {}
  for name, option in pairs(OPTIONS) do
    defaults[name] = vim.deepcopy(option.default)
  end
  return defaults
end

--- An option that `setup` did not recognize, and the valid names at its level.
---@alias PlayerOne.UnknownOption { name: string, known: string[] }

--- What `setup` was last given, whatever has been changed since.
---@alias PlayerOne.Configured { theme: string|PlayerOne.Theme, volume: number, is_enabled: boolean }

local state = {
  values = M.defaults(),
  ---@type PlayerOne.Configured
  configured = { theme = OPTIONS.theme.default, volume = OPTIONS.master_volume.default, is_enabled = true },
  ---@type PlayerOne.UnknownOption[]
  unknown = {},
  is_output_given = false,
  ---@type (fun(before: PlayerOne.Options))[]
  listeners = {},
}

--- Validates a value, and reports it if it is invalid.
---@param name string
---@param value any
---@param option PlayerOne.Option
---@return boolean ok, string? message
local function check(name, value, option)
  if option.kind.accepts(value) then
    return true
  end
  return report.error(report.expected(name, option.kind.wanted, value))
end

---@param given table
---@param into table
---@param known table<string, PlayerOne.Option>
---@param prefix string
local function merge(given, into, known, prefix)
  for key, value in pairs(given) do
    local name, option = prefix .. tostring(key), known[key]
    if name == "quiet" and value == false then
      into.quiet = { filetypes = {}, buftypes = {} }
    elseif name == "master_volume" and type(value) == "number" and value > 1 then
      report.warn("master_volume: expected 0 to 1, got " .. value .. "; using 1")
      into[key] = 1
    elseif not option then
      table.insert(state.unknown, { name = name, known = vim.tbl_keys(known) })
    elseif check(name, value, option) then
      if option.kind.fields then
        merge(value, into[key], option.kind.fields, name .. ".")
      else
        into[key] = value
      end
    end
  end
end

--- A copy of a group of options, with the valid values of `given` on top.
---@param name string
---@param values table
---@param given any
---@param prefix string for messages
---@return table
function M.overlay(name, values, given, prefix)
  local copy = { [name] = vim.deepcopy(values) }
  merge({ [name] = given }, copy, OPTIONS, prefix)
  return copy[name]
end

local THEME_KEYS = { extends = true, levels = true, files = true }

--- `setup` takes options, a theme's name, or a theme that may hold options beside its entries.
---@param given any
---@return table
local function as_options(given)
  if type(given) == "string" then
    return { theme = given }
  elseif given == nil then
    return {}
  elseif type(given) ~= "table" then
    report.error(report.expected("setup", "a table", given))
    return {}
  elseif given[1] == nil and given.extends == nil then
    return given
  end
  local options = {}
  for key, value in pairs(given) do
    if type(key) == "string" and not THEME_KEYS[key] then
      options[key] = value
    end
  end
  options.theme = given
  return options
end

---@param new PlayerOne.Options
local function replace(new)
  local before = state.values
  state.values = new
  for _, listener in ipairs(state.listeners) do
    listener(before)
  end
end

--- Replaces all options. An invalid value is reported, and the option keeps its default.
---@param given? PlayerOne.Config|PlayerOne.Theme|string
function M.apply(given)
  local wanted, new = as_options(given), M.defaults()
  state.unknown = {}
  merge(wanted, new, OPTIONS, "")
  if type(new.output) == "table" then
    new.output = { file = path.absolute(new.output.file) }
  end
  if new.socket ~= "auto" then
    new.socket = path.absolute(new.socket)
  end
  state.is_output_given = wanted.output ~= nil
  state.configured = { theme = new.theme, volume = new.master_volume, is_enabled = new.is_enabled }
  replace(new)
end

--- Changes one option. An invalid value is reported and ignored.
---@param name string
---@param value any
---@return boolean ok, string? message
function M.set(name, value)
  local ok, message = check(name, value, OPTIONS[name])
  if ok and state.values[name] ~= value then
    replace(vim.tbl_extend("force", state.values, { [name] = value }))
  end
  return ok, message
end

---@return PlayerOne.Options
function M.current()
  return state.values
end

---@return PlayerOne.Configured
function M.configured()
  return state.configured
end

---@param listener fun(before: PlayerOne.Options)
function M.on_change(listener)
  table.insert(state.listeners, listener)
end

---@return PlayerOne.UnknownOption[]
function M.unknown()
  return state.unknown
end

--- Whether `output` was set explicitly, which enables sound even without a UI.
---@return boolean
function M.output_given()
  return state.is_output_given
end

--- Whether a value of `vim.g.player_one` or `vim.b.player_one` turns sound off. Vimscript sets 0.
---@param value any
---@return boolean
function M.is_off(value)
  return value == false or value == 0
end

--- The variable that currently turns all sound off, if any. It is read at every trigger, because no event reports a
--- change.
---@return "vim.g.player_one"|"vim.b.player_one"|nil
function M.silenced_by()
  if vim.in_fast_event() then
    return nil
  elseif M.is_off(vim.g.player_one) then
    return "vim.g.player_one"
  elseif M.is_off(vim.b.player_one) then
    return "vim.b.player_one"
  end
end

---@return boolean
function M.sound_is_on()
  return state.values.is_enabled and not M.silenced_by()
end

return M
