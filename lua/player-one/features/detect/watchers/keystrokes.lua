--- Detects `key` and `mouse_button`, which fire for every keystroke, whatever it does.
local compat = require("player-one.base.compat")
local keycodes = require("player-one.action.keycodes")
local replay = require("player-one.action.replay")
local reporter = require("player-one.features.detect.reporter")
local secrets = require("player-one.action.secrets")
local tracker = require("player-one.action.tracker")

local M = {}

local counters = compat.counters

--- Parts of the names of pseudo-keys, for which nothing was pressed.
local PSEUDO_KEYS =
  { "<?>", "Release", "Drag", "Wheel", "MouseMove", "Focus", "Ignore", "Cmd", "Plug", "SNR", "Paste", "t_" }
local FROM_MAPPINGS = keycodes.set("<Cmd> <Plug> <SNR>")

local state = {
  --- `maptick` at the last key that Neovim reported.
  ---@type integer?
  reported_tick = nil,
  --- `maptick` when the editor was last idle. Nil if a key has been reported since.
  ---@type integer?
  idle_tick = nil,
  --- How many keys have had their sound, but have not been reported yet.
  missed = 0,
}

---@param name string
---@return string? signal
local function signal_of(name)
  for _, part in ipairs(PSEUDO_KEYS) do
    if name:find(part, 1, true) then
      return nil
    end
  end
  return name:find("Mouse>$") and "mouse_button" or "key"
end

--- Before 0.10, the first key of a mapping's expansion stands in for the pressed key. Unlike the guess in `keys`, which
--- only needs the start of an action, this must find each key of `daw`.
---@param key string
---@return string
local function guess_pressed(key)
  local is_new = counters.maptick ~= state.reported_tick
  if not counters.maptick then
    is_new = tracker.current() ~= nil and tracker.current().keys == key
  end
  if not is_new or replay.feeds_keys() then
    return ""
  elseif key == keycodes.LUA or FROM_MAPPINGS[key] then
    reporter.handlers.keystroke("key", nil)
    return ""
  end
  return key
end

--- The keys of a report that were pressed just now, and have had no sound.
---@param typed string
---@return string[]
local function new_keys(typed)
  local keys = vim.list_slice(keycodes.split(typed), state.missed + 1)
  local action = tracker.current()
  if action and tracker.may_feed_keys(action, vim.api.nvim_get_mode().mode) then
    -- The others were fed. Since 0.13, the keys that a plugin reads are not reported until it feeds them all.
    return { keys[#keys] }
  end
  return keys
end

---@type PlayerOne.TypedHook
function M.typed(key)
  local typed = key.reported or guess_pressed(key.code)
  state.reported_tick, state.idle_tick = counters.maptick, nil
  if typed == "" then
    return
  end
  local keys = key.source == "fed" and {} or new_keys(typed)
  state.missed = 0
  for _, pressed in ipairs(keys) do
    local name = pressed == "<" and pressed or compat.key_names(keycodes.simplify(pressed))
    local signal = signal_of(name)
    if signal == "key" and key.is_secret and secrets.hide(pressed) ~= pressed then
      reporter.handlers.keystroke(signal, nil)
    elseif signal then
      reporter.handlers.keystroke(signal, name)
    end
  end
end

--- A mapping that expands to no keys, as blink.cmp's do, is only reported with the next key. So it is played now,
--- without a name.
function M.idle()
  if not compat.REPORTS_TYPED_KEYS then
    return
  end
  local was_missed = state.idle_tick ~= nil and state.idle_tick ~= counters.maptick
  state.idle_tick = counters.maptick
  if was_missed then
    state.missed = state.missed + 1
    reporter.handlers.keystroke("key", nil)
  end
end

function M.start()
  state.idle_tick, state.missed = nil, 0
end

return M
