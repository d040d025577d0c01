--- Groups the keys from `vim.on_key` into actions, and passes them to the watchers. It runs for every keystroke.
local Action = require("player-one.detect.action")
local compat = require("player-one.base.compat")
local editor_state = require("player-one.detect.editor_state")
local idle = require("player-one.detect.idle")
local keycodes = require("player-one.detect.keycodes")
local langmap = require("player-one.detect.langmap")
local replay = require("player-one.detect.replay")
local secrets = require("player-one.detect.secrets")
local text_edits = require("player-one.detect.text_edits")
local tracker = require("player-one.detect.action_tracker")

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

--- Gets each key of an unresolved action, after mappings and 'langmap' are applied.
---@alias PlayerOne.KeyHook fun(action: PlayerOne.Action, key: string, mode: string, previous: string)

--- Gets the arguments of `vim.on_key`, before the `key` hooks and even without an action. Before 0.10, `typed` is nil.
--- `is_fed` is true if a script has fed the key as if it were typed, and `is_secret` if it may be part of a password.
---@alias PlayerOne.TypedHook fun(key: string, typed?: string, is_fed: boolean, is_secret: boolean)

local state = {
  ---@type PlayerOne.Hooks
  hooks = nil,
  --- The previous key of the same action.
  previous_key = "",
}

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

--- A mapping that expands to no keys is only reported with the next key, which its own code may have fed. By then, its
--- effects may have started an action.
---@return boolean
local function is_reported_late()
  local latest = tracker.latest()
  return latest ~= nil and latest.maptick ~= nil and latest.maptick == compat.counters.maptick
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
---@param key string
---@param mode string
---@param mapped boolean
---@return boolean
local function is_fed_by_action(key, mode, mapped)
  local action = tracker.latest()
  if not action or action.replay or not Action.may_feed_keys(action, mode) then
    return false
  end
  local age = Action.age(action)
  if action.phase == "running" and age < FED_WITHIN_MS then
    return true
  end
  -- The user has had time to type, so only keys that arrive together are taken for a script's.
  local limit = key == ESC and FED_LATER_WITHIN_MS or FED_WITHIN_MS
  return not mapped and age < limit and compat.has_typeahead()
end

--- Neovim reports CTRL-C twice.
---@param key string
---@return boolean
local function is_repeated_interrupt(key)
  if key ~= CTRL_C or state.previous_key ~= CTRL_C then
    return false
  end
  local action = tracker.current()
  return action ~= nil and action.phase == "running"
end

--- Whether a typed key continues the current action, such as the motion of an operator or a key that a mapping reads.
---@param action? PlayerOne.Action
---@param mode string
---@param mapped boolean
---@return boolean
local function continues(action, mode, mapped)
  if not action or action.phase ~= "running" then
    return false
  end
  local mode_group = editor_state.mode_group(mode)
  if mode_group == "prompt" then
    return action.replay ~= nil or text_edits.any()
  elseif action.replay then
    return false
  elseif not action.typed then
    -- Approximates `is_reported_late` in a build without counters.
    return mapped
  elseif action.is_resolved then
    return false
  elseif action.ran_code or editor_state.is_pending(mode) or (state.previous_key == "r" and mode:find("^R")) then
    return true
  end
  return mode_group == action.before.mode_group and #action.effects == 0 and not text_edits.any()
end

---@param typed string
---@param mode string
---@param mapped boolean
---@param is_secret boolean
local function on_typed(typed, mode, mapped, is_secret)
  local action = tracker.current()
  if not continues(action, mode, mapped) then
    action, state.previous_key = tracker.begin(mode), ""
    action.began_in_script = is_secret
  end
  local last = keycodes.last(typed)
  -- The keys before an unmapped one belong to a mapping that ran code, and expanded to no keys.
  action.ran_code = action.ran_code or (not mapped and last ~= typed)
  if is_secret then
    typed, last = secrets.hide(typed), secrets.hide(last)
  end
  action.typed, action.typed_in, action.mapped = langmap.apply(keycodes.simplify(last), mode, false), mode, mapped
  action.keys = action.keys .. (mapped and typed or last)
  Action.reset_age(action)
end

---@type PlayerOne.TypedHook
local function run_typed_hooks(...)
  for _, hook in ipairs(state.hooks.typed) do
    hook(...)
  end
end

--- Passes a key that Neovim acts on to the watchers.
---@param key string after mappings and 'langmap'
---@param mode string
local function on_command_key(key, mode)
  local action = tracker.unresolved()
  if action then
    local calls_operatorfunc = state.previous_key == "g" and key == "@"
    action.ran_code = action.ran_code or CODE_KEYS[key] == true or calls_operatorfunc
    if key == "\r" and vim.fn.getcmdwintype() ~= "" then
      action.submits_cmdwin = true
    end
    for _, hook in ipairs(state.hooks.key) do
      hook(action, key, mode, state.previous_key)
    end
  end
  state.previous_key = key
end

---@param key string the key after mappings are applied
---@param reported? string what was typed for it; empty for all but the first key of a mapping
local function on_key(key, reported)
  if not reported and key == CTRL_C then
    -- Before 0.10, a call to `vim.fn` would throw here.
    return idle.await(tracker.on_idle)
  elseif is_repeated_interrupt(key) or vim.v.cascading then
    return
  end
  local typed = reported or guess_typed(key)
  local action = tracker.current()
  if typed == "" and action and action.replay then
    return
  elseif typed ~= "" and AFTER_CLICK[key] then
    return run_typed_hooks(key, reported, false, false)
  end
  local mode = vim.api.nvim_get_mode().mode
  local is_read = reported ~= "" and is_read_by_script()
  local is_secret = reported ~= "" and secrets.may_be_secret(mode, is_read)
  if typed ~= "" and reported and is_reported_late() then
    tracker.latest().keys, typed = is_secret and secrets.hide(typed) or typed, ""
  end
  local mapped = typed == "" or keycodes.simplify(keycodes.last(typed)) ~= keycodes.simplify(key)
  local is_fed = typed ~= "" and is_fed_by_action(key, mode, mapped)
  if is_fed then
    tracker.resume(mode, is_secret and secrets.hide(typed) or typed)
  elseif typed ~= "" then
    on_typed(typed, mode, mapped, is_secret)
  else
    replay.on_key()
  end
  run_typed_hooks(key, reported, is_fed, is_secret)
  if is_read and typed ~= "" then
    action = tracker.latest()
    action.ran_code, action.handles_keys = true, true
  else
    on_command_key(langmap.apply(key, mode, mapped and reported ~= nil), mode)
  end
end

---@param hooks PlayerOne.Hooks
function M.start(hooks)
  state.hooks = hooks
  vim.on_key(on_key, NAMESPACE)
end

function M.stop()
  vim.on_key(nil, NAMESPACE)
end

return M
