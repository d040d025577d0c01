--- The options: their defaults, their checks, and the values in force.
local M = {}

---@return PlayerOne.Options
function M.defaults()
  return {
    is_enabled = true,
    theme = "chiptune",
    master_volume = 0.5,
    min_interval = 0.05,
    theme_config = {},
    output = "auto",
    release_after = 20,
    cache_size = 8,
    host = "job",
    debug = false,
    quiet = {
      macro = true,
      normal = true,
      global = true,
      paste = true,
      headless = true,
      unfocused = false,
      filetypes = {},
      buftypes = {},
    },
  }
end

local values = M.defaults()

--- The options that `setup` did not know, each with the names that it could have meant.
---@type { name: string, known: string[] }[]
local unknown = {}

local output_given = false

---@type fun(before: PlayerOne.Options)[]
local listeners = {}

---@param max number
---@return { [1]: string, [2]: fun(value: any): boolean }
local function number_up_to(max)
  return {
    "a number from 0 to " .. max,
    function(value)
      return type(value) == "number" and value >= 0 and value <= max
    end,
  }
end

---@param kind string
---@return fun(value: any): boolean
local function is(kind)
  return function(value)
    return type(value) == kind
  end
end

--- What an option must be, where its default's type does not say it all.
local RULES = {
  master_volume = number_up_to(1),
  min_interval = number_up_to(3600),
  release_after = number_up_to(86400),
  cache_size = number_up_to(4096),
  device = { "the name of a device", is("string") },
  theme = {
    "a name or a table",
    function(value)
      return type(value) == "string" or type(value) == "table"
    end,
  },
  host = {
    '"job" or "rplugin"',
    function(value)
      return value == "job" or value == "rplugin"
    end,
  },
  output = {
    '"auto", "pulse", "miniaudio", "speaker", "none" or { file = "x.wav" }',
    function(value)
      if type(value) == "table" then
        return type(value.file) == "string"
      end
      return vim.tbl_contains({ "auto", "pulse", "miniaudio", "speaker", "none" }, value)
    end,
  },
}

--- Reports a value that an option cannot take.
---@param name string
---@param value any
---@param default any
---@return boolean ok, string? message
function M.check(name, value, default)
  local rule = RULES[name] or { "a " .. type(default), is(type(default)) }
  if rule[2](value) then
    return true
  end
  local report = require("player-one.base.report")
  return report.error(("%s: expected %s, got %s"):format(name, rule[1], report.show(value)))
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
      require("player-one.base.report").warn("master_volume: expected 0 to 1, got " .. value .. "; using 1")
      into[key] = 1
    elseif into[key] == nil and not RULES[name] then
      table.insert(unknown, { name = name, known = vim.list_extend(vim.tbl_keys(into), { "device" }) })
    elseif M.check(name, value, into[key]) then
      if name == "quiet" then
        merge(value, into.quiet, "quiet.")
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
  if given == nil or not M.check("setup", given, {}) then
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
  local before = values
  values = new
  for _, listener in ipairs(listeners) do
    listener(before)
  end
end

--- Replaces all the options. A wrong value is reported, and its default stays.
---@param given? PlayerOne.Config|PlayerOne.Theme|string
function M.apply(given)
  local wanted, new = as_options(given), M.defaults()
  unknown = {}
  merge(wanted, new, "")
  if type(new.output) == "table" then
    new.output = { file = require("player-one.base.path").absolute(new.output.file) }
  end
  output_given = wanted.output ~= nil
  replace(new)
end

--- Changes one option. A wrong value is reported, and changes nothing.
---@param name string
---@param value any
---@return boolean ok, string? message
function M.set(name, value)
  local ok, message = M.check(name, value, M.defaults()[name])
  if ok and values[name] ~= value then
    replace(vim.tbl_extend("force", values, { [name] = value }))
  end
  return ok, message
end

---@return PlayerOne.Options
function M.current()
  return values
end

---@param listener fun(before: PlayerOne.Options)
function M.on_change(listener)
  table.insert(listeners, listener)
end

---@return { name: string, known: string[] }[]
function M.unknown()
  return unknown
end

--- Whether `output` was given, which asks for sound even with no UI.
---@return boolean
function M.output_given()
  return output_given
end

--- The variable that silences everything here, if one does. Asking costs a trigger about as much as sending it,
--- but nothing tells us when they change.
---@return "vim.g.player_one"|"vim.b.player_one"|nil
function M.silenced_by()
  if vim.in_fast_event() then
    return nil
  end
  local global = vim.g.player_one
  if global == false or global == 0 then
    return "vim.g.player_one"
  end
  local buffer = vim.b.player_one
  if buffer == false or buffer == 0 then
    return "vim.b.player_one"
  end
end

---@return boolean
function M.sound_is_on()
  return values.is_enabled and not M.silenced_by()
end

return M
