--- Validates the entries of a theme. Their sounds and play options are validated by the host.
local absolute = require("player-one.base.path").absolute
local report = require("player-one.base.report")

local M = {}

--- A validated entry. docs/themes.md describes the fields that users write.
---@class PlayerOne.Entry
---@field id integer
---@field path string such as `theme[3]`
---@field events string[]
---@field signals string[]
---@field pattern? string|string[]
---@field sound any
---@field opts table its play options
---@field mode "play"|"append"|"mix"|"play_async"
---@field callback? fun(sound: any, args: PlayerOne.Args)
---@field fallback? boolean
---@field by_user? boolean
---@field optional? boolean
---@field min_interval? number replaces the option of that name
---@field desc? string
---@field own_keys? string[] for a `by_key` sound without `other`, its keys. It leaves the rest to the entries before it
---@field original_sound? any the theme's own sound, if an override has replaced it
---@field builtin? string the built-in theme that it comes from
---@field pack? string the path of the sound pack that it comes from
---@field report fun(message: string) shows the entry's first error, and ignores later ones
---@field warn fun(message: string) shows a warning, unless the theme has had the same one

local MODES = { "play", "append", "play_async", "play_and_wait", "mix" }
--- The keys of an entry. Those marked "option" are play options, which go to the host with the sound.
local KEYS = {
  event = "own",
  signal = "own",
  pattern = "own",
  sound = "own",
  callback = "own",
  fallback = "own",
  by_user = "own",
  optional = "own",
  min_interval = "own",
  desc = "own",
  volume = "option",
  pitch = "option",
  pan = "option",
  voice = "option",
  delay = "option",
  loop = "option",
  seed = "option",
}
local MAX_SOUND_DEPTH = 40
local MAX_MIN_INTERVAL = 3600

local last_id = 0

--- Parses a name, names separated by commas, or a list of names. Nil if it is none of those.
---@param value any
---@return string[]?
local function names_of(value)
  if value == nil then
    return {}
  elseif type(value) == "string" and value:find("^[%w_]+$") then
    return { value }
  end
  local names = {}
  for _, text in ipairs(type(value) == "table" and value or { value }) do
    if type(text) ~= "string" then
      return nil
    end
    for name in text:gmatch("[^%s,]+") do
      names[#names + 1] = name
    end
  end
  return names
end

--- Whether an entry plays for this event or signal.
---@param entry PlayerOne.Entry
---@param name string
---@return boolean
function M.handles(entry, name)
  return vim.tbl_contains(entry.events, name) or vim.tbl_contains(entry.signals, name)
end

---@param sound any
---@param folder? string
---@param depth integer
function M.make_files_absolute(sound, folder, depth)
  if type(sound) ~= "table" or depth >= MAX_SOUND_DEPTH then
    return
  end
  for key, value in pairs(sound) do
    if key == "file" then
      sound.file = absolute(value, folder)
    elseif value ~= sound then
      M.make_files_absolute(value, folder, depth + 1)
    end
  end
end

---@param value any
---@return boolean
local function is_min_interval(value)
  return type(value) == "number" and value >= 0 and value <= MAX_MIN_INTERVAL
end

---@param spec table
---@param events? string[]
---@param signals? string[]
---@return string? err
local function find_error(spec, events, signals)
  local callback = spec.callback
  if not events then
    return ".event: expected a name or a list of names"
  elseif not signals then
    return ".signal: expected a name or a list of names"
  elseif not names_of(spec.pattern) then
    return ".pattern: expected a name or a list of names"
  elseif spec.by_user ~= nil and type(spec.by_user) ~= "boolean" then
    return report.expected(".by_user", "true or false", spec.by_user)
  elseif spec.optional ~= nil and type(spec.optional) ~= "boolean" then
    return report.expected(".optional", "true or false", spec.optional)
  elseif spec.min_interval ~= nil and not is_min_interval(spec.min_interval) then
    return report.expected(".min_interval", "seconds from 0 to " .. MAX_MIN_INTERVAL, spec.min_interval)
  elseif #events + #signals == 0 then
    return ": expected an event or a signal"
  elseif spec.sound == nil and type(callback) ~= "function" then
    return ".sound: expected a sound, got nothing"
  elseif callback ~= nil and type(callback) ~= "function" and not vim.tbl_contains(MODES, callback) then
    local wanted = "a function or one of " .. table.concat(MODES, ", ")
    return report.expected(".callback", wanted, callback) .. report.suggest(callback, MODES)
  end
  for _, event in ipairs(events) do
    if not event:find("^%a+$") or vim.fn.exists("##" .. event) == 0 then
      local hint = report.suggest(event, vim.fn.getcompletion("", "event"))
      return ".event: unknown event " .. report.show(event) .. hint
    end
  end
end

--- Shows a message, and adds it to the theme's problems, unless it is there already.
---@param problems string[]
---@param show fun(message: string)
---@param message string
function M.add_problem(problems, show, message)
  if not vim.tbl_contains(problems, message) then
    table.insert(problems, message)
    show(message)
  end
end

---@param path string
---@param problems string[]
---@return fun(message: string)
local function first_error_reporter(path, problems)
  local has_reported = false
  return function(message)
    if has_reported then
      return
    end
    has_reported = true
    if not vim.startswith(message, path) then
      message = path .. ": " .. message
    end
    M.add_problem(problems, report.error, message)
  end
end

--- Returns the validated entry, or reports why it is invalid.
---@param spec any the entry as the user wrote it
---@param path string its name in messages
---@param layer PlayerOne.Layer
---@param problems string[] gets the entry's errors and warnings, now and later
---@return PlayerOne.Entry?
function M.validate(spec, path, layer, problems)
  local report_error = first_error_reporter(path, problems)
  local function warn(message)
    M.add_problem(problems, report.warn, message)
  end
  if type(spec) ~= "table" then
    return report_error(report.expected(path, "a table with an event and a sound", spec))
  end
  local events, signals = names_of(spec.event), names_of(spec.signal)
  local err = find_error(spec, events, signals)
  if err then
    return report_error(path .. err)
  end
  local opts = {}
  for key, value in pairs(spec) do
    if KEYS[key] == "option" then
      opts[key] = value
    elseif not KEYS[key] then
      warn(("%s.%s: unknown key, ignored%s"):format(path, key, report.suggest(key, vim.tbl_keys(KEYS))))
    end
  end
  if layer.folder then
    M.make_files_absolute(spec.sound, layer.folder, 0)
  end
  last_id = last_id + 1
  local entry = {
    id = last_id,
    path = path,
    events = events,
    signals = signals,
    pattern = spec.pattern,
    sound = spec.sound,
    opts = opts,
    mode = "play",
    fallback = spec.fallback,
    by_user = spec.by_user,
    optional = spec.optional,
    min_interval = spec.min_interval,
    builtin = layer.builtin,
    pack = layer.pack,
    report = report_error,
    warn = warn,
  }
  if type(spec.callback) == "function" then
    entry.callback = spec.callback
  elseif spec.callback == "play_and_wait" then
    entry.mode = "play_async"
  elseif spec.callback then
    entry.mode = spec.callback
  end
  local by_key = type(spec.sound) == "table" and spec.sound.by_key
  if type(by_key) == "table" and by_key.other == nil then
    entry.own_keys = vim.tbl_map(tostring, vim.tbl_keys(by_key))
  end
  if type(spec.desc) == "string" then
    entry.desc = spec.desc
  end
  return entry
end

return M
