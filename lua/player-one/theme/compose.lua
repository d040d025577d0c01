--- Shorthands for writing themes. Each gives plain data.
local M = {}

--- An instrument is a function from a note, a decay in seconds and a volume to a sound.
---@param base PlayerOne.SoundParams
---@return fun(note: string|number|table, decay: number, volume: number, more?: table): PlayerOne.SoundParams
function M.instrument(base)
  return function(note, decay, volume, more)
    local sound = { base_freq = note, env_decay = decay, sound_vol = volume, env_attack = 0.002, env_sustain = 0.004 }
    for _, fields in ipairs({ base, more }) do
      for key, value in pairs(fields) do
        sound[key] = value
      end
    end
    return sound
  end
end

---@param instrument function
---@param notes string names between spaces
---@return PlayerOne.SoundParams[]
local function each(instrument, notes, ...)
  local sounds = {}
  for note in notes:gmatch("%S+") do
    sounds[#sounds + 1] = instrument(note, ...)
  end
  return sounds
end

--- The notes in turn. The last rings for `ring` seconds, if that is given.
---@param instrument function
---@param notes string
---@param decay number
---@param volume number
---@param ring? number
---@return table
function M.run(instrument, notes, decay, volume, ring)
  local sounds = each(instrument, notes, decay, volume)
  sounds[#sounds].env_decay = ring or decay
  return { sequence = sounds }
end

--- Notes in a rhythm, each with its seconds: "E4:0.2 -:0.1 C4:0.05". A `-` is a rest.
---@param instrument function
---@param notes string
---@param volume number
---@return table
function M.phrase(instrument, notes, volume)
  local sounds = {}
  for note, seconds in notes:gmatch("(%S+):(%S+)") do
    if note == "-" then
      table.insert(sounds, { tone = 0, duration = tonumber(seconds) })
    else
      table.insert(sounds, instrument(note, tonumber(seconds), volume))
    end
  end
  return { sequence = sounds }
end

--- The notes together.
---@return table
function M.chord(instrument, notes, decay, volume)
  return { chord = each(instrument, notes, decay, volume) }
end

--- One of the notes, and never the same twice running.
---@return table
function M.any(instrument, notes, decay, volume)
  return { one_of = each(instrument, notes, decay, volume) }
end

--- The parts of a score that are events. Keys and movement have a voice of their own, so that they cut no jingle.
local EVENT_PARTS = {
  { part = "start", event = "VimEnter" },
  { part = "edit", event = { "TextChangedI", "TextChangedP" }, voice = "keys", fallback = true },
  { part = "move", event = "CursorMoved", voice = "keys", fallback = true },
  { part = "insert", event = "InsertEnter", voice = "modes" },
  { part = "normal", event = "InsertLeave", voice = "modes" },
  { part = "prompt", event = "CmdlineEnter", voice = "modes" },
  { part = "prompt_key", event = "CmdlineChanged", voice = "keys", fallback = true },
  { part = "yank", event = "TextYankPost", voice = "modes" },
  { part = "save", event = "BufWritePost" },
  { part = "quit", event = "VimLeavePre" },
}

--- A theme from a sound for each part, which is one of those above or a built-in signal.
---@param score table<string, PlayerOne.AnySound>
---@return PlayerOne.Theme
function M.theme(score)
  local theme = {}
  for _, row in ipairs(EVENT_PARTS) do
    local sound = score[row.part]
    if sound then
      local entry = { event = row.event, by_user = true, voice = row.voice, fallback = row.fallback, sound = sound }
      table.insert(theme, entry)
    end
  end
  for _, signal in ipairs(require("player-one.listen.signals").SIGNALS) do
    local sound = score[signal.name]
    if sound then
      table.insert(theme, { signal = signal.name, voice = signal.voice, optional = signal.optional, sound = sound })
    end
  end
  return theme
end

return M
