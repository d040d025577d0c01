--- Turns a theme into checked entries. Sounds and their options are the host's to check.
local M = {}

---@class PlayerOne.Entry
---@field id integer
---@field path string such as `theme[3]`
---@field events string[]
---@field signals string[]
---@field pattern? string|string[]
---@field sound any
---@field opts table
---@field mode string
---@field callback? fun(sound: any, args: table)
---@field fallback? boolean
---@field at_edge? boolean it plays as the editor starts or exits, when the host may need waiting for
---@field played_at number
---@field report fun(message: string) shows the entry's first fault, and no later one

local MODES = { "play", "append", "play_async", "play_and_wait", "mix" }
local OPTS = { "volume", "pitch", "pan", "voice", "delay", "loop", "seed" }
local KEYS = vim.list_extend({ "event", "signal", "pattern", "sound", "callback", "fallback" }, OPTS)
-- Also sets: `setup` would spend a millisecond in vim.tbl_contains.
for _, list in ipairs({ OPTS, KEYS }) do
  for _, key in ipairs(list) do
    list[key] = true
  end
end
local MAX_EXTENDS = 8

local last_id = 0

local function report()
  return require("player-one.report")
end

--- A name, names between commas, or a list of names.
---@return string[]?
local function names_of(value)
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

---@param sound any
---@param folder string
---@param depth integer
local function anchor_files(sound, folder, depth)
  for key, value in pairs(type(sound) == "table" and depth < 40 and sound or {}) do
    if key == "file" then
      sound.file = require("player-one.host.wire").path(value, folder)
    elseif value ~= sound then
      anchor_files(value, folder, depth + 1)
    end
  end
end

---@return string? fault
local function fault_of(spec, events, signals)
  local callback = spec.callback
  if not events or not signals or not names_of(spec.pattern) then
    return (not events and ".event" or not signals and ".signal" or ".pattern")
      .. ": expected a name or a list of names"
  elseif #events + #signals == 0 then
    return ": expected an event or a signal"
  elseif spec.sound == nil and type(callback) ~= "function" then
    return ".sound: expected a sound, got nothing"
  elseif callback ~= nil and type(callback) ~= "function" and not vim.tbl_contains(MODES, callback) then
    local expected = ".callback: expected a function or one of " .. table.concat(MODES, ", ")
    return expected .. ", got " .. report().show(callback) .. report().suggest(callback, MODES)
  end
  for _, event in ipairs(events) do
    if not event:find("^%a+$") or vim.fn.exists("##" .. event) == 0 then
      local hint = report().suggest(event, vim.fn.getcompletion("", "event"))
      return ".event: unknown event " .. report().show(event) .. hint
    end
  end
end

---@return PlayerOne.Entry?
local function entry_of(spec, path, folder)
  if type(spec) ~= "table" then
    report().error(path .. ": expected a table with an event and a sound, got " .. report().show(spec))
    return nil
  end
  local events, signals = names_of(spec.event), names_of(spec.signal)
  local fault = fault_of(spec, events, signals)
  if fault then
    report().error(path .. fault)
    return nil
  end
  local opts, reported = {}, false
  for key, value in pairs(spec) do
    if OPTS[key] == true then
      opts[key] = value
    elseif KEYS[key] ~= true and key ~= "desc" then
      report().warn(("%s.%s: unknown key, ignored%s"):format(path, key, report().suggest(key, KEYS)))
    end
  end
  if folder then
    anchor_files(spec.sound, folder, 0)
  end
  last_id = last_id + 1
  local mode = type(spec.callback) == "string" and spec.callback or "play"
  return {
    id = last_id,
    path = path,
    events = events,
    signals = signals,
    pattern = spec.pattern,
    sound = spec.sound,
    opts = opts,
    mode = mode == "play_and_wait" and "play_async" or mode,
    callback = type(spec.callback) == "function" and spec.callback or nil,
    fallback = spec.fallback,
    played_at = -math.huge,
    report = function(message)
      if not reported then
        reported = true
        report().error(vim.startswith(message, path) and message or path .. ": " .. message)
      end
    end,
  }
end

--- Takes from `entry` the events and signals for which `drop` is true.
---@param entry PlayerOne.Entry
---@param drop fun(name: string): boolean
local function take(entry, drop)
  for _, field in ipairs({ "events", "signals" }) do
    entry[field] = vim.tbl_filter(function(name)
      return not drop(name)
    end, entry[field])
  end
end

--- The entries of a theme, after those that it inherits; or nil and the cause.
---@param theme any
---@param path string
---@param depth? integer
---@return PlayerOne.Entry[]?, string?
function M.of(theme, path, depth)
  local folder
  if type(theme) == "string" then
    theme, folder = require("player-one.theme.find").read(theme)
    if not theme then
      return nil, path .. ": " .. folder
    end
  elseif type(theme) ~= "table" or theme.event or theme.signal then
    return nil, path .. ": expected a name or a list of entries, got " .. report().show(theme)
  end
  local entries = {}
  local cause
  if theme.extends ~= nil and (depth or 0) >= MAX_EXTENDS then
    return nil, "theme.extends: the themes extend each other in a circle"
  elseif theme.extends ~= nil then
    entries, cause = M.of(theme.extends, path .. ".extends", (depth or 0) + 1)
    if not entries then
      return nil, cause
    end
  end
  local inherited, count = #entries, table.maxn(theme)
  for i = 1, count do
    local entry = theme[i] and entry_of(theme[i], ("%s[%d]"):format(path, i), folder)
    for j = 1, entry and inherited or 0 do
      take(entries[j], function(name)
        local named = vim.tbl_contains(entry.events, name) or vim.tbl_contains(entry.signals, name)
        return named and vim.deep_equal(entry.pattern, entries[j].pattern)
      end)
    end
    entries[#entries + 1] = entry and entry.sound ~= false and entry or nil
  end
  return entries, count > 0 and #entries == 0 and "none of the theme's entries can play" or nil
end

return M
