--- The options. Callbacks may read each as a field of this module, such as `is_enabled`.
local M = {}

---@return PlayerOne.Options
local function defaults()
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

M.defaults = defaults()

--- Replaced as a whole by each `setup`.
---@type PlayerOne.Options
M.options = defaults()

--- The options that `setup` did not know, each with the names that it could have meant.
---@type { name: string, known: string[] }[]
M.unknown = {}

--- Whether `output` was given, which asks for sound even with no UI.
M.output_given = false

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
      return type(value) == "table" and type(value.file) == "string"
        or vim.tbl_contains({ "auto", "pulse", "miniaudio", "speaker", "none" }, value)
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
  local report = require("player-one.report")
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
      require("player-one.report").warn("master_volume: expected 0 to 1, got " .. value .. "; using 1")
      into[key] = 1
    elseif into[key] == nil and not RULES[name] then
      table.insert(M.unknown, { name = name, known = vim.list_extend(vim.tbl_keys(into), { "device" }) })
    elseif M.check(name, value, into[key]) then
      if name == "quiet" then
        merge(value, into.quiet, "quiet.")
      else
        into[key] = value
      end
    end
  end
end

--- Takes any of `setup`'s three forms. A wrong value is reported, and its default stays.
---@param given? PlayerOne.Config|PlayerOne.Theme|string
function M.apply(given)
  if type(given) == "string" or type(given) == "table" and (given[1] ~= nil or given.extends ~= nil) then
    local theme, rest = given, {}
    for key, value in pairs(type(given) == "table" and given or {}) do
      if type(key) == "string" and key ~= "extends" then
        rest[key] = value
      end
    end
    given, rest.theme = rest, theme
  elseif given ~= nil and not M.check("setup", given, {}) then
    given = nil
  end
  local options = defaults()
  M.unknown = {}
  merge(given or {}, options, "")
  if type(options.output) == "table" then
    options.output = { file = require("player-one.host.wire").path(options.output.file) }
  end
  M.options = options
  M.output_given = given ~= nil and given.output ~= nil
end

--- The same as `require("player-one").setup`.
---@param opts? PlayerOne.Config|PlayerOne.Theme|string
function M.setup(opts)
  require("player-one").setup(opts)
end

--- Configurations written for the earlier plugin wait for this before they play on cursor movement.
M._is_cursormoved_enabled = true

return setmetatable(M, {
  __index = function(_, key)
    return M.options[key]
  end,
  __newindex = function(_, key, value)
    M.options[key] = value
  end,
})
