--- Holds the latest action, which is everything that one typed key, mapping or click does. Only this module changes an
--- action. It passes one to its listener when the editor is idle again, or when the next key comes.
local compat = require("player-one.base.compat")
local editor_state = require("player-one.action.editor_state")
local idle = require("player-one.action.idle")

local M = {}

--- After a mapping that had no effect, what a timer or a language server does within this time counts as its effect.
local WAIT_MS = 500

--- An event or a signal that an action has caused.
---@class PlayerOne.Effect
---@field name string
---@field args? PlayerOne.Args the autocmd's arguments, if an autocmd reported it
---@field tag? PlayerOne.Entry[] distinguishes several autocmds for the same event, by their entries

--- running: the editor has not been idle since the key.
--- waiting: the key ran code that has had no effect yet. A timer or a language server may still cause one.
--- delayed: it has effects, but a picker that is closing may be about to cause others.
---@alias PlayerOne.Phase "running"|"waiting"|"delayed"|"ended"

--- The `quiet` option that silences an action.
---@alias PlayerOne.Replay "macro"|"normal"|"global"|"paste"

---@class PlayerOne.Action
---@field phase PlayerOne.Phase
---@field before PlayerOne.EditorState
---@field effects PlayerOne.Effect[]
---@field updated_at number `uv.hrtime()` at its last key, or when it started waiting
---@field keys string the typed keys. Those that may be part of a password are hidden
---@field fed_keys string the keys that its code has fed as if they were typed
---@field typed? string the last typed key. Nil if Neovim has reported none
---@field typed_in? string the mode in which that key was typed
---@field maptick? integer for an action without a reported key, Neovim's count of typed keys when it started
---@field mapped? boolean whether the last typed key was mapped
---@field ran_code? boolean whether it called a function, ran a command line or answered a script's prompt
---@field handles_keys? boolean its code has read a key, or has fed one as if it were typed
---@field has_edited? boolean
---@field commands table<string, boolean> the Ex commands that it ran
---@field submits_cmdwin? boolean it runs a line of the command-line window
---@field began_in_script? boolean a script or a terminal was already waiting for its first key
---@field replay? PlayerOne.Replay
---@field is_resolved? boolean whether its sound has been chosen

--- A theme of plain entries needs only `ended`. The others are for the feature that detects effects.
---@class PlayerOne.ActionListener
---@field ended fun(action: PlayerOne.Action, effects: PlayerOne.Effect[]) also called when an action starts waiting
---@field began? fun(action: PlayerOne.Action)
---@field key? PlayerOne.TypedHook
---@field command_key? PlayerOne.KeyHook
---@field effects? fun(action: PlayerOne.Action, now: PlayerOne.EditorState): PlayerOne.Effect[] those that count
---@field delay? fun(action: PlayerOne.Action, now: PlayerOne.EditorState): integer? ms to wait for more effects
---@field idle? fun()

---@type PlayerOne.ActionListener
local listener
---@type PlayerOne.Action?
local latest
--- `uv.hrtime()` at the last typed key.
local typed_at = -math.huge

---@param new_listener PlayerOne.ActionListener
function M.start(new_listener)
  listener = new_listener
end

function M.stop()
  idle.cancel()
  if latest then
    latest.phase = "ended"
  end
end

-- Questions

---@return PlayerOne.Action?
function M.latest()
  return latest
end

---@param action PlayerOne.Action
---@return number milliseconds since its last key, or since it started waiting
function M.age(action)
  return (compat.uv.hrtime() - action.updated_at) / 1e6
end

---@return number seconds since the last typed key
function M.idle_seconds()
  return (compat.uv.hrtime() - typed_at) / 1e9
end

--- The latest action, unless it has ended.
---@return PlayerOne.Action?
function M.current()
  if latest and latest.phase == "waiting" and M.age(latest) > WAIT_MS then
    latest.phase = "ended"
  end
  return latest and latest.phase ~= "ended" and latest or nil
end

--- The current action, if its sound is still to be chosen.
---@return PlayerOne.Action?
function M.unresolved()
  local action = M.current()
  if action and not action.is_resolved and not action.replay then
    return action
  end
end

--- Whether the next key may come from the action's code. The motion for an operator that runs code, such as `gc`,
--- comes from the user.
---@param action PlayerOne.Action
---@param mode string
---@return boolean?
function M.may_feed_keys(action, mode)
  return action.handles_keys or (action.ran_code and not editor_state.is_pending(mode))
end

--- The effects that count so far. An action that has had its sound has none.
---@param action? PlayerOne.Action
---@param now? PlayerOne.EditorState
---@return PlayerOne.Effect[]
function M.effects(action, now)
  if not action or action.is_resolved or action.replay or not listener.effects then
    return {}
  end
  return listener.effects(action, now or editor_state.now())
end

-- Ending

---@param action PlayerOne.Action
---@param effects PlayerOne.Effect[]
function M.finish(action, effects)
  action.phase = "ended"
  if not action.is_resolved then
    listener.ended(action, effects)
  end
end

---@param action PlayerOne.Action
function M.wait(action)
  action.phase, action.updated_at = "waiting", compat.uv.hrtime()
end

---@param action PlayerOne.Action
---@param is_resolved boolean
function M.set_resolved(action, is_resolved)
  action.is_resolved = is_resolved
end

--- Whether an action without effects may have started something asynchronous.
---@param action PlayerOne.Action
---@param now PlayerOne.EditorState
---@return boolean
local function may_act_later(action, now)
  if not action.ran_code or editor_state.moved(action.before, now) or action.has_edited then
    return false
  end
  -- A terminal's buffer changes without any key.
  return vim.bo.buftype ~= "terminal"
end

---@param action PlayerOne.Action
local function settle(action)
  if action.is_resolved or action.replay then
    return M.finish(action, {})
  elseif action.submits_cmdwin and vim.fn.getcmdwintype() ~= "" then
    -- The editor is idle once more before it closes the window and runs the line.
    return
  end
  local now = editor_state.now()
  local effects = M.effects(action, now)
  if #effects == 0 and may_act_later(action, now) then
    if action.phase == "running" then
      M.wait(action)
      listener.ended(action, effects)
    end
    return
  end
  local delay = listener.delay and listener.delay(action, now)
  if not delay then
    return M.finish(action, effects)
  end
  action.phase = "delayed"
  vim.defer_fn(function()
    if action.phase == "delayed" then
      M.finish(action, M.effects(action))
    end
  end, delay)
end

function M.on_idle()
  idle.cancel()
  local action = M.current()
  if action and action.phase ~= "delayed" then
    settle(action)
  end
  if listener.idle then
    listener.idle()
  end
end

-- Beginning

--- From now on, the action's effects are compared with this state.
---@param action PlayerOne.Action
---@param before PlayerOne.EditorState
function M.compare_with(action, before)
  action.before, action.has_edited = before, false
  if listener.began then
    listener.began(action)
  end
end

---@param mode? string
---@return PlayerOne.Action
local function begin(mode)
  local current = M.current()
  if current and current.phase == "running" then
    M.finish(current, M.effects(current))
  elseif current then
    -- Its sound would come too late.
    current.phase = "ended"
  end
  local before = editor_state.now(mode)
  if before.mode_group == "cmdline" and latest then
    -- 'incsearch' moves the cursor while a search is typed, but the search moves from where it was opened.
    before.row, before.column = latest.before.row, latest.before.column
  end
  local now = compat.uv.hrtime()
  latest =
    { phase = "running", before = before, effects = {}, updated_at = now, keys = "", fed_keys = "", commands = {} }
  M.compare_with(latest, before)
  return latest
end

--- Ends the current action, and begins one for a typed key.
---@param key PlayerOne.Key
---@return PlayerOne.Action
function M.begin(key)
  local action = begin(key.mode)
  action.began_in_script = key.is_secret
  idle.await(M.on_idle)
  return action
end

--- Ends the current action, and begins one for which Neovim has reported no key.
---@return PlayerOne.Action
function M.begin_without_key()
  local action = begin()
  action.maptick = compat.counters.maptick
  idle.await_later(M.on_idle)
  return action
end

-- What happens during an action

---@param action PlayerOne.Action
---@param key PlayerOne.Key
---@param shown string its keys for `:PlayerOne why`
---@param last string the last of them, as the command that it stands for
function M.add_typed(action, key, shown, last)
  action.keys, action.typed, action.typed_in = action.keys .. shown, last, key.mode
  action.mapped, action.updated_at = key.source == "mapped", compat.uv.hrtime()
  typed_at = action.updated_at
end

--- Continues an action with keys that its code has fed. If it has had its sound, it gets no other.
---@param action PlayerOne.Action
---@param key PlayerOne.Key
function M.add_fed(action, key)
  action.is_resolved = action.is_resolved or action.phase == "ended"
  action.phase, action.updated_at = "running", compat.uv.hrtime()
  action.fed_keys, action.typed_in, action.handles_keys = action.fed_keys .. key.shown, key.mode, true
  idle.await(M.on_idle)
end

--- For an action that began without a key.
---@param action PlayerOne.Action
---@param keys? string without them, the key that Neovim is yet to report begins an action of its own
function M.set_keys(action, keys)
  if keys then
    action.keys = keys
  else
    action.maptick = nil
  end
end

---@param action PlayerOne.Action
---@param commands? table<string, boolean> the names of the Ex commands, if the code is a command line
function M.note_code(action, commands)
  action.ran_code = true
  for name in pairs(commands or {}) do
    action.commands[name] = true
  end
end

---@param action PlayerOne.Action
function M.note_read_key(action)
  action.ran_code, action.handles_keys = true, true
end

---@param action PlayerOne.Action
function M.note_cmdwin(action)
  action.submits_cmdwin = true
end

---@param action PlayerOne.Action
function M.note_edit(action)
  action.has_edited = true
end

---@param action PlayerOne.Action
---@param replay PlayerOne.Replay
function M.note_replay(action, replay)
  action.replay = replay
end

--- Replaces an earlier effect with the same name and tag.
---@param action PlayerOne.Action
---@param effect PlayerOne.Effect
function M.add_effect(action, effect)
  local index = #action.effects + 1
  for i, other in ipairs(action.effects) do
    if other.name == effect.name and other.tag == effect.tag then
      index = i
    end
  end
  action.effects[index] = effect
  if action.phase == "waiting" then
    idle.await(M.on_idle)
  end
end

return M
