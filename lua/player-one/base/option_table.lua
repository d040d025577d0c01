--- Defines the options of `setup`: the default, the valid values and the type of each. The types for users' editors are
--- generated from this file.

---@class PlayerOne.Kind
---@field type string in LuaCATS
---@field wanted string for the message about an invalid value
---@field accepts fun(value: any): boolean
---@field fields? table<string, PlayerOne.Option> the options inside it

---@alias PlayerOne.Option { default: any, kind: PlayerOne.Kind, doc: string }

---@param name "boolean"|"string"|"table"
---@param annotation? string
---@param wanted? string
---@return PlayerOne.Kind
local function any(name, annotation, wanted)
  local function accepts(value)
    return type(value) == name
  end
  return { type = annotation or name, wanted = wanted or ("a " .. name), accepts = accepts }
end

---@param max number
---@return PlayerOne.Kind
local function up_to(max)
  local function accepts(value)
    return type(value) == "number" and value >= 0 and value <= max
  end
  return { type = "number", wanted = "a number from 0 to " .. max, accepts = accepts }
end

--- Accepts these values, and also those of another kind.
---@param values (string|boolean)[]
---@param other? PlayerOne.Kind
---@param wanted string
---@return PlayerOne.Kind
local function one_of(values, other, wanted)
  local types = vim.tbl_map(vim.json.encode, values)
  types[#types + 1] = other and other.type
  local function accepts(value)
    return vim.tbl_contains(values, value) or (other ~= nil and other.accepts(value))
  end
  return { type = table.concat(types, "|"), wanted = wanted, accepts = accepts }
end

---@param default any
---@param kind PlayerOne.Kind
---@param doc string
---@return PlayerOne.Option
local function option(default, kind, doc)
  return { default = default, kind = kind, doc = doc }
end

---@param annotation string
---@param doc string
---@param fields table<string, PlayerOne.Option>
---@return PlayerOne.Option
local function group(annotation, doc, fields)
  local kind, default = any("table", annotation), {}
  kind.fields = fields
  for name, field in pairs(fields) do
    default[name] = field.default
  end
  return option(default, kind, doc)
end

---@param max number
---@return PlayerOne.Kind
local function amount(max)
  return one_of({ true, false }, up_to(max), "true, false or a number from 0 to " .. max)
end

local BOOLEAN, NAMES = any("boolean"), any("table", "string[]")
local LEVELS = any("table", "table<string, table<PlayerOne.LevelName|string, boolean|number>>")
local OUTPUTS = { "auto", "pulse", "miniaudio", "speaker", "none" }
local THEME = {
  type = "string|PlayerOne.Theme",
  wanted = "a name or a table",
  accepts = function(value)
    return type(value) == "string" or type(value) == "table"
  end,
}
local FILE = {
  type = "{ file: string }",
  wanted = '{ file = "x.wav" }',
  accepts = function(value)
    return type(value) == "table" and type(value.file) == "string"
  end,
}
local PATH = {
  type = "string",
  wanted = "a path",
  accepts = function(value)
    return type(value) == "string" and value ~= ""
  end,
}

---@type table<string, PlayerOne.Option>
-- stylua: ignore
return {
  is_enabled = option(true, BOOLEAN, "whether anything sounds"),
  theme = option("chiptune", THEME, "a theme or a pack, by name or path, or a table"),
  master_volume = option(0.5, up_to(1), "linear, 0 to 1"),
  min_interval = option(0.05, up_to(3600), "seconds between two sounds of an entry, unless it has its own"),
  theme_config = option({}, LEVELS, 'levels by theme or "*", and then by sound or group'),
  output = option("auto", one_of(OUTPUTS, FILE, ('"%s" or %s'):format(table.concat(OUTPUTS, '", "'), FILE.wanted)),
    "where the sound goes"),
  device = option(nil, any("string", "string", "the name of a device"), "by default, the system's"),
  release_after = option(20, up_to(86400), "idle seconds before the device is released; 0 means never"),
  lead_in = option("auto", one_of({ "auto" }, up_to(3), '"auto" or seconds from 0 to 3'),
    "seconds of silence that wake a released device before a result or attention"),
  reminders = option(0, up_to(10), "how often `attention` is repeated, 30 s apart, until you answer"),
  cache_size = option(8, up_to(4096), "MB"),
  host = option("job", one_of({ "job", "rplugin" }, nil, '"job" or "rplugin"'), "how the host is started"),
  socket = option("auto", one_of({ "auto", false }, PATH, '"auto", a path or false'),
    "the socket of a desktop that plays this editor's sounds"),
  debug = option(false, BOOLEAN, "log each trigger"),
  packs = group("PlayerOne.PackOptions", "how sound packs play", {
    trim = option(true, BOOLEAN, "skip the silence before each sound"),
    normalize = option(true, BOOLEAN, "match the built-in themes' level"),
    pitch_variation = option(false, amount(0.5), "how far a key's pitch varies, as a fraction; true is 0.03"),
    stereo = option(false, amount(1), "the pan of the outermost keys; true is 0.5"),
  }),
  quiet = group("PlayerOne.Quiet|false", "when the theme is silent", {
    macro = option(true, BOOLEAN, "while a macro runs"),
    normal = option(true, BOOLEAN, "during :normal"),
    global = option(true, BOOLEAN, "during :global"),
    paste = option(true, BOOLEAN, "for the keys of a paste"),
    headless = option(true, BOOLEAN, "without a UI"),
    unfocused = option(false, BOOLEAN, "without the focus"),
    transient = option(true, BOOLEAN, "no start or quit sound for a short task, such as a commit message"),
    calls = option(false, BOOLEAN, "while another program records from a microphone"),
    watching = option(true, BOOLEAN, "no `assistant_done` while you are in its window"),
    present = option(false, amount(3600), "no alert within this many seconds of your last key; true is 15"),
    short_commands = option(2, one_of({ false }, up_to(math.huge), "seconds or false"),
      "seconds within which a shell command ends silently, unless it fails unseen"),
    filetypes = option({}, NAMES, "in buffers of these filetypes"),
    buftypes = option({}, NAMES, "in buffers of these types"),
  }),
}
