--- Groups the keys from `vim.on_key` into actions, and passes them to the listener. It runs for every keystroke.
local compat = require("player-one.base.compat")
local editor_state = require("player-one.action.editor_state")
local idle = require("player-one.action.idle")
local keycodes = require("player-one.action.keycodes")
local replay = require("player-one.action.replay")
local secrets = require("player-one.action.secrets")
local tracker = require("player-one.action.tracker")

local M = {}

local NAMESPACE = vim.api.nvim_create_namespace("player-one")

--- The keys that a mapping expands to when it runs code. `<Ignore>` comes from an expression that does the work itself.
local CODE_KEYS = keycodes.set("<Cmd> <Ignore>")
CODE_KEYS[keycodes.LUA] = true

--- Unless they are mapped, these do nothing and belong to the click before them.
local AFTER_CLICK = keycodes.set("<LeftRelease> <MiddleRelease> <RightRelease> <MouseMove>")

local CTRL_C, ESC = "\3", "\27"

--- A key that follows a script's key this soon was fed by the script. A person takes longer.
local FED_WITHIN_MS = 30
--- The same for several keys that start with Escape. coc.nvim feeds those when its server has answered.
local FED_LATER_WITHIN_MS = 500

--- typed: the user has pressed it.
--- mapped: it is the first key of a mapping that the user has pressed.
--- fed: a script has fed it as if it were typed.
--- expanded: it is a later key of a mapping, or comes from a macro or from `:normal`.
---@alias PlayerOne.KeySource "typed"|"mapped"|"fed"|"expanded"

---@class PlayerOne.Key
---@field code string after mappings
---@field reported? string what Neovim says was typed for it. Nil before 0.10
---@field shown string the same or a guess, with secret keys hidden. Empty if nothing was typed
---@field mode string
---@field source PlayerOne.KeySource
---@field is_read? boolean a Lua script is waiting for it, so Neovim does not act on it
---@field is_secret? boolean it may be part of a password

--- Gets each key outside a replay, even if it belongs to no action.
---@alias PlayerOne.TypedHook fun(key: PlayerOne.Key)

--- Gets each key of an unresolved action that Neovim acts on, after mappings and 'langmap' are applied.
---@alias PlayerOne.KeyHook fun(action: PlayerOne.Action, key: string, mode: string, previous: string)

---@type PlayerOne.ActionListener
local listener
--- The previous key of the same action.
local previous_key = ""

--- Before 0.10, the first key after the editor was idle is assumed to be typed.
---@param key string
---@return string
local function guess_typed(key)
  local action = tracker.current()
  if (action and action.phase == "running") or replay.feeds_keys() then
    return ""
  end
  return key
end

--- Whether a Lua script is waiting for this key in `getchar()`.
---@return boolean
local function is_read_by_script()
  if compat.counters.no_mapping == 0 then
    return false
  end
  for level = 2, 12 do
    local frame = debug.getinfo(level, "f")
    if not frame or frame.func == vim.call then
      return frame ~= nil
    end
  end
  return false
end

--- Whether the latest action's code has fed this key, which Neovim then reports as typed. Plugins such as which-key
--- feed the keys that they have read.
---@param code string
---@param mode string
---@param is_mapped boolean
---@return boolean
local function is_fed_by_action(code, mode, is_mapped)
  local action = tracker.latest()
  if not action or action.replay or not tracker.may_feed_keys(action, mode) then
    return false
  end
  local age = tracker.age(action)
  if action.phase == "running" and age < FED_WITHIN_MS then
    return true
  end
  -- The user has had time to type, so only keys that arrive together are taken for a script's.
  local limit = code == ESC and FED_LATER_WITHIN_MS or FED_WITHIN_MS
  return not is_mapped and age < limit and compat.has_typeahead()
end

---@param code string
---@param typed string
---@param mode string
---@return PlayerOne.KeySource
local function source_of(code, typed, mode)
  if typed == "" then
    return "expanded"
  end
  local is_mapped = keycodes.simplify(keycodes.last(typed)) ~= keycodes.simplify(code)
  if is_fed_by_action(code, mode, is_mapped) then
    return "fed"
  end
  return is_mapped and "mapped" or "typed"
end

--- Whether a pressed key continues an action, such as the motion of an operator or a key that a mapping reads.
---@param action PlayerOne.Action
---@param key PlayerOne.Key
---@return boolean?
local function continues(action, key)
  local mode_group = editor_state.mode_group(key.mode)
  if action.phase ~= "running" then
    return false
  elseif mode_group == "prompt" then
    return action.replay ~= nil or action.has_edited
  elseif action.replay then
    return false
  elseif not action.typed then
    -- In a build without counters, this is how a mapping that was reported late finds its action.
    return key.source == "mapped"
  elseif action.is_resolved then
    return false
  elseif action.ran_code or editor_state.is_pending(key.mode) or (previous_key == "r" and key.mode:find("^R")) then
    return true
  end
  return mode_group == action.before.mode_group and #action.effects == 0 and not action.has_edited
end

--- The key that Neovim will act on.
---@param code string
---@param mode string
---@param is_from_mapping boolean
---@return string
local function after_langmap(code, mode, is_from_mapping)
  local mode_group = editor_state.mode_group(mode)
  if (mode_group ~= "normal" and mode_group ~= "visual") or vim.o.langmap == "" then
    return code
  end
  return require("player-one.features.langmap").apply(code, is_from_mapping)
end

---@param key PlayerOne.Key one that the user has pressed
local function add_pressed(key)
  local action = tracker.current()
  if not action or not continues(action, key) then
    action, previous_key = tracker.begin(key), ""
  end
  local last_shown = keycodes.last(key.shown)
  if key.source == "typed" and last_shown ~= key.shown then
    -- The keys before it belong to a mapping that ran code, and expanded to no keys.
    tracker.note_code(action)
  end
  local command = after_langmap(keycodes.simplify(last_shown), key.mode, false)
  tracker.add_typed(action, key, key.source == "mapped" and key.shown or last_shown, command)
end

---@param key PlayerOne.Key one that Neovim acts on
local function run_command_key(key)
  local is_from_mapping = key.reported ~= nil and (key.source == "mapped" or key.source == "expanded")
  local action, code = tracker.unresolved(), after_langmap(key.code, key.mode, is_from_mapping)
  if action and (CODE_KEYS[code] or (previous_key == "g" and code == "@")) then
    tracker.note_code(action)
  elseif action and code == "\r" and vim.fn.getcmdwintype() ~= "" then
    tracker.note_cmdwin(action)
  end
  if action and listener.command_key then
    listener.command_key(action, code, key.mode, previous_key)
  end
  previous_key = code
end

---@param code string
---@param reported? string
---@param typed string
---@return PlayerOne.Key
local function describe(code, reported, typed)
  local mode, latest = vim.api.nvim_get_mode().mode, tracker.latest()
  local is_read = reported ~= "" and is_read_by_script()
  local is_secret = reported ~= "" and secrets.may_be_secret(mode, is_read)
  local shown = is_secret and secrets.hide(typed) or typed
  -- A mapping that expands to no keys is reported with the next key. By then, its effects may have begun an action.
  if reported and typed ~= "" and latest and latest.maptick and latest.maptick == compat.counters.maptick then
    tracker.set_keys(latest, shown)
    typed, shown = "", ""
  end
  return {
    code = code,
    reported = reported,
    shown = shown,
    mode = mode,
    source = source_of(code, typed, mode),
    is_read = is_read and typed ~= "",
    is_secret = is_secret,
  }
end

---@param code string
---@param action? PlayerOne.Action the current one
---@return boolean
local function is_repeat(code, action)
  -- Neovim reports CTRL-C twice.
  local is_second_interrupt = code == CTRL_C and previous_key == CTRL_C and action ~= nil and action.phase == "running"
  return is_second_interrupt or compat.is_cascading()
end

---@param code string the key after mappings are applied
---@param reported? string what was typed for it; empty for all but the first key of a mapping
local function on_key(code, reported)
  if not reported and code == CTRL_C then
    -- Before 0.10, a call to `vim.fn` would throw here.
    return idle.await(tracker.on_idle)
  end
  local action, typed = tracker.current(), reported or guess_typed(code)
  if (typed == "" and action and action.replay) or is_repeat(code, action) then
    return
  end
  local key = describe(code, reported, typed)
  if key.source == "expanded" then
    replay.on_key()
  elseif AFTER_CLICK[code] then
    return listener.key and listener.key(key)
  elseif key.source == "fed" then
    tracker.add_fed(assert(tracker.latest()), key)
  else
    add_pressed(key)
  end
  if listener.key then
    listener.key(key)
  end
  if key.is_read then
    tracker.note_read_key(assert(tracker.latest()))
  else
    run_command_key(key)
  end
end

---@param new_listener PlayerOne.ActionListener
function M.start(new_listener)
  listener = new_listener
  vim.on_key(on_key, NAMESPACE)
end

function M.stop()
  vim.on_key(nil, NAMESPACE)
end

return M
