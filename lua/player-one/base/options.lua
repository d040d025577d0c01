--- The options of `setup`: defaults, validation, current values and change listeners. Also reads `vim.g.player_one` and
--- `vim.b.player_one`, which turn sound off.
local path = require("player-one.base.path")
local report = require("player-one.base.report")

local M = {}

---@return PlayerOne.Options
function M.defaults()
  return {
    is_enabled = true,
    theme = "chiptune",
    master_volume = 0.5,
    min_interval = 0.05,
    theme_config = {},
    packs = { trim = true, normalize = true, pitch_variation = false, stereo = false },
    output = "auto",
    release_after = 20,
    lead_in = "auto",
    cache_size = 8,
    host = "job",
    socket = "auto",
    debug = false,
    quiet = {
      macro = true,
      normal = true,
      global = true,
      paste = true,
      headless = true,
      unfocused = false,
      transient = true,
      calls = false,
      watching = true,
      short_commands = 2,
      filetypes = {},
      buftypes = {},
    },
  }
end

--- An option that `setup` did not recognize, and the valid names at its level.
---@alias PlayerOne.UnknownOption { name: string, known: string[] }

--- What `setup` was last given, whatever has been changed since.
---@alias PlayerOne.Configured { theme: string|PlayerOne.Theme, volume: number, is_enabled: boolean }

local state = {
  values = M.defaults(),
  ---@type PlayerOne.Configured
  configured = { theme = M.defaults().theme, volume = M.defaults().master_volume, is_enabled = true },
  ---@type PlayerOne.UnknownOption[]
  unknown = {},
  is_output_given = false,
  ---@type (fun(before: PlayerOne.Options))[]
  listeners = {},
}

--- The upper limits of the numeric options. The lower limit is always 0.
local MAXIMUM = { master_volume = 1, min_interval = 3600, release_after = 86400, cache_size = 4096 }
--- These also take true and false.
local MAX_AMOUNT = { ["packs.pitch_variation"] = 0.5, ["packs.stereo"] = 1 }
local MAX_LEAD_IN = 3
local OUTPUTS = { "auto", "pulse", "miniaudio", "speaker", "none" }

---@param name string
---@param value any
---@param default any
---@return boolean is_valid, string wanted
local function validate(name, value, default)
  local kind = type(value)
  if MAXIMUM[name] then
    return kind == "number" and value >= 0 and value <= MAXIMUM[name], "a number from 0 to " .. MAXIMUM[name]
  elseif MAX_AMOUNT[name] then
    local is_amount = kind == "number" and value >= 0 and value <= MAX_AMOUNT[name]
    return is_amount or kind == "boolean", "true, false or a number from 0 to " .. MAX_AMOUNT[name]
  elseif name == "quiet.short_commands" then
    return value == false or (kind == "number" and value >= 0), "seconds or false"
  elseif name == "lead_in" then
    local is_seconds = kind == "number" and value >= 0 and value <= MAX_LEAD_IN
    return is_seconds or value == "auto", '"auto" or seconds from 0 to ' .. MAX_LEAD_IN
  elseif name == "device" then
    return kind == "string", "the name of a device"
  elseif name == "socket" then
    return value == false or (kind == "string" and value ~= ""), '"auto", a path or false'
  elseif name == "theme" then
    return kind == "string" or kind == "table", "a name or a table"
  elseif name == "host" then
    return value == "job" or value == "rplugin", '"job" or "rplugin"'
  elseif name == "output" then
    local is_file = kind == "table" and type(value.file) == "string"
    return is_file or vim.tbl_contains(OUTPUTS, value),
      '"' .. table.concat(OUTPUTS, '", "') .. '" or { file = "x.wav" }'
  end
  return kind == type(default), "a " .. type(default)
end

--- Validates a value, and reports it if it is invalid.
---@param name string
---@param value any
---@param default any
---@return boolean ok, string? message
local function check(name, value, default)
  local is_valid, wanted = validate(name, value, default)
  if is_valid then
    return true
  end
  return report.error(report.expected(name, wanted, value))
end

---@param given table
---@param into table
---@param prefix string
local function merge(given, into, prefix)
  for key, value in pairs(given) do
    local name = prefix .. tostring(key)
    if name == "quiet" and value == false then
      into.quiet = { filetypes = {}, buftypes = {} }
    elseif name == "master_volume" and type(value) == "number" and value > 1 then
      report.warn("master_volume: expected 0 to 1, got " .. value .. "; using 1")
      into[key] = 1
    elseif into[key] == nil and name ~= "device" then
      local known = vim.tbl_keys(into)
      if prefix == "" then
        table.insert(known, "device")
      end
      table.insert(state.unknown, { name = name, known = known })
    elseif check(name, value, into[key]) then
      if name == "quiet" or name == "packs" then
        merge(value, into[name], name .. ".")
      else
        into[key] = value
      end
    end
  end
end

--- `setup` takes options, a theme's name, or a theme that may hold options beside its entries.
---@param given any
---@return table
local function as_options(given)
  if type(given) == "string" then
    return { theme = given }
  end
  if given == nil or not check("setup", given, {}) then
    return {}
  end
  if given[1] == nil and given.extends == nil then
    return given
  end
  local options = {}
  for key, value in pairs(given) do
    if type(key) == "string" and key ~= "extends" then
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
  merge(wanted, new, "")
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
  local ok, message = check(name, value, M.defaults()[name])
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
---@param is_alert? boolean the mixer and the studio set the buffer's variable only to silence their own keys
---@return "vim.g.player_one"|"vim.b.player_one"|nil
function M.silenced_by(is_alert)
  if vim.in_fast_event() then
    return nil
  elseif M.is_off(vim.g.player_one) then
    return "vim.g.player_one"
  elseif M.is_off(vim.b.player_one) and not (is_alert and vim.bo.filetype:find("^player%-one%-")) then
    return "vim.b.player_one"
  end
end

---@param is_alert? boolean
---@return boolean
function M.sound_is_on(is_alert)
  return state.values.is_enabled and not M.silenced_by(is_alert)
end

return M
