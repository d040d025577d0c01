--- Shorthands for writing themes. Each gives plain data.
local M = {}

-- This runs once, inside `setup`, and compiling it would take longer than running it.
if jit then
  jit.off(true, true)
end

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

--- Which entry each part of a score is for. Keys and movement have a voice of their own, so that they cut no jingle.
local PARTS = {
  { "start", event = "VimEnter" },
  { "key_char", voice = "keys" },
  { "key_space", voice = "keys" },
  { "key_enter", voice = "keys" },
  { "key_backspace", voice = "keys" },
  { "edit", event = { "TextChangedI", "TextChangedP" }, voice = "keys", fallback = true },
  { "move", event = "CursorMoved", voice = "keys", fallback = true },
  { "insert", event = "InsertEnter", voice = "modes" },
  { "normal", event = "InsertLeave", voice = "modes" },
  { "prompt", event = "CmdlineEnter", voice = "modes" },
  { "prompt_key", event = "CmdlineChanged", voice = "keys", fallback = true },
  { "yank", event = "TextYankPost", voice = "modes" },
  { "delete", voice = "modes" },
  { "paste", voice = "modes" },
  { "undo", voice = "modes" },
  { "redo", voice = "modes" },
  { "completion_accept", voice = "modes" },
  { "search_wrap", voice = "modes" },
  { "search_miss", voice = "modes" },
  { "macro_start", voice = "modes" },
  { "macro_stop", voice = "modes" },
  { "line_error", voice = "keys" },
  { "line_warning", voice = "keys" },
  { "diagnostic_error", voice = "news" },
  { "diagnostics_clear", voice = "news" },
  { "command_success", voice = "news" },
  { "command_failure", voice = "news" },
  { "save", event = "BufWritePost" },
  { "quit", event = "VimLeavePre" },
}

--- A theme from a sound for each part.
---@param score table<string, PlayerOne.AnySound>
---@return PlayerOne.Theme
function M.theme(score)
  local theme = {}
  for _, part in ipairs(PARTS) do
    theme[#theme + 1] = score[part[1]]
      and {
        event = part.event,
        signal = not part.event and part[1] or nil,
        voice = part.voice,
        fallback = part.fallback,
        sound = score[part[1]],
      }
  end
  return theme
end

return M
