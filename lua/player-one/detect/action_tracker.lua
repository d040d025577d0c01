--- Holds the latest action: begins it, collects its effects, and resolves it, which means passing it to the handlers so
--- that they choose its sound. That happens when the editor is idle, or earlier for typing and saves.
local Action = require("player-one.detect.action")
local compat = require("player-one.base.compat")
local editor_state = require("player-one.detect.editor_state")
local idle = require("player-one.detect.idle")
local text_edits = require("player-one.detect.text_edits")

local M = {}

--- After a mapping that had no effect, what a timer or a language server does within this time counts as its effect.
local WAIT_MS = 500
--- The same for a save. It is much shorter, because auto-save timers write files on their own.
local WAIT_FOR_SAVE_MS = 50
--- These events resolve the action at once, since the editor may exit before it is idle again.
local SAVE_OR_QUIT = { BufWritePost = true, QuitPre = true, ExitPre = true }

--- Gets an action before it has ended, and returns whether it has chosen the sound.
---@alias PlayerOne.OnEarly fun(action: PlayerOne.Action, effects: PlayerOne.Effect[], may_run_code: boolean): boolean

local state = {
  ---@type PlayerOne.Handlers
  handlers = nil,
  ---@type PlayerOne.Hooks
  hooks = nil,
  ---@type PlayerOne.Action?
  latest = nil,
}

---@param name string
---@param ... any the hooks' arguments
local function run_hooks(name, ...)
  for _, hook in ipairs(state.hooks[name]) do
    hook(...)
  end
end

---@param handlers PlayerOne.Handlers
---@param hooks PlayerOne.Hooks
function M.start(handlers, hooks)
  state.handlers, state.hooks = handlers, hooks
end

function M.stop()
  idle.cancel()
  if state.latest then
    state.latest.phase = "ended"
  end
end

---@return PlayerOne.Action?
function M.latest()
  return state.latest
end

--- The latest action, unless it has ended.
---@return PlayerOne.Action?
function M.current()
  local action = state.latest
  if not action or action.phase == "ended" then
    return nil
  elseif action.phase == "waiting" and Action.age(action) > WAIT_MS then
    action.phase = "ended"
    return nil
  end
  return action
end

--- The current action, if its sound is still to be chosen.
---@return PlayerOne.Action?
function M.unresolved()
  local action = M.current()
  if action and not action.is_resolved and not action.replay then
    return action
  end
end

--- The effects that the unresolved action has had so far.
---@return PlayerOne.Effect[]
function M.effects()
  local action = M.unresolved()
  if not action then
    return {}
  end
  return Action.effects(action, editor_state.now(), state.hooks.infer)
end

--- Resolves the action before it has ended. Call it when no effect with a higher priority can follow.
---@param may_run_code boolean false while the text is locked, or not yet in the state that a callback expects
function M.resolve_early(may_run_code)
  local action = M.unresolved()
  if not action then
    return
  end
  local effects = M.effects()
  -- Set first, because a callback may fire more events.
  action.is_resolved = true
  action.is_resolved = state.handlers.early_action(action, effects, may_run_code)
end

---@param action PlayerOne.Action
local function start_waiting(action)
  action.phase = "waiting"
  Action.reset_age(action)
end

---@param action PlayerOne.Action
---@param effects PlayerOne.Effect[]
local function finish(action, effects)
  action.phase = "ended"
  if not action.is_resolved then
    state.handlers.action(action, effects)
  end
end

--- Whether an action without effects may have started something asynchronous.
---@param action PlayerOne.Action
---@param now PlayerOne.EditorState
---@return boolean
local function may_act_later(action, now)
  if not action.ran_code or editor_state.moved(action.before, now) or text_edits.any() then
    return false
  end
  -- A terminal's buffer changes without any key.
  return vim.bo.buftype ~= "terminal"
end

---@param action PlayerOne.Action
---@param now PlayerOne.EditorState
---@return integer? milliseconds
local function requested_delay(action, now)
  for _, hook in ipairs(state.hooks.delay) do
    local delay = hook(action, now)
    if delay then
      return delay
    end
  end
end

---@param action PlayerOne.Action
local function resolve(action)
  if action.is_resolved or action.replay then
    return finish(action, {})
  elseif action.submits_cmdwin and vim.fn.getcmdwintype() ~= "" then
    -- The editor is idle once more before it closes the window and runs the line.
    return
  end
  local now = editor_state.now()
  local effects = Action.effects(action, now, state.hooks.infer)
  if #effects == 0 and may_act_later(action, now) then
    if action.phase == "running" then
      start_waiting(action)
      state.handlers.action(action, effects)
    end
    return
  end
  local delay = requested_delay(action, now)
  if not delay then
    return finish(action, effects)
  end
  action.phase = "delayed"
  vim.defer_fn(function()
    if action.phase == "delayed" then
      finish(action, M.effects())
    end
  end, delay)
end

function M.on_idle()
  idle.cancel()
  local action = M.current()
  if action and action.phase ~= "delayed" then
    resolve(action)
  end
  run_hooks("idle")
end

--- Ends the current action now. A waiting or delayed one is dropped, since its sound would come too late.
local function end_current()
  local action = M.current()
  if action and action.phase == "running" then
    finish(action, M.effects())
  elseif action then
    action.phase = "ended"
  end
end

local function on_text_change()
  if M.unresolved() then
    run_hooks("change", state.latest)
  end
end

---@param mode? string
---@return PlayerOne.Action
local function begin(mode)
  end_current()
  local before, previous = editor_state.now(mode), state.latest
  if before.mode_group == "cmdline" and previous then
    -- 'incsearch' moves the cursor while a search is typed, but the search moves from where it was opened.
    before.row, before.column = previous.before.row, previous.before.column
  end
  state.latest = Action.new(before)
  text_edits.track(state.latest, on_text_change)
  return state.latest
end

--- Ends the current action, and begins one for a typed key.
---@param mode string the current mode
---@return PlayerOne.Action
function M.begin(mode)
  local action = begin(mode)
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

--- From now on, the latest action's effects are compared with the editor's present state, in this mode.
---@param mode string
function M.start_over(mode)
  state.latest.before = editor_state.now(mode)
  text_edits.track(state.latest, on_text_change)
end

--- Continues the latest action with a key that its code has fed. If it has had its sound, it gets no other.
---@param mode string the current mode
---@param keys string
function M.resume(mode, keys)
  local action = state.latest
  action.fed_keys = (action.fed_keys or "") .. keys
  action.is_resolved = action.is_resolved or action.phase == "ended"
  action.phase, action.typed_in, action.handles_keys = "running", mode, true
  Action.reset_age(action)
  idle.await(M.on_idle)
end

--- Whether a save comes from a timer rather than from the action. Timers run while an action waits for a server or for
--- more keys. An action's own save is late only if it has run code, such as a formatter.
---@param action PlayerOne.Action
---@return boolean
local function is_auto_save(action)
  if Action.age(action) <= WAIT_FOR_SAVE_MS then
    return false
  end
  local awaits_key = vim.api.nvim_get_mode().mode:find("^no") or compat.is_counter_set("no_mapping")
  return awaits_key or action.phase == "waiting" or not action.ran_code
end

--- Adds an effect to the unresolved action. If there is none, no key caused the effect, and it is ignored.
---@param name string
---@param args? table the autocmd's arguments
---@param tag? any see `PlayerOne.Effect`
function M.add_effect(name, args, tag)
  local action = M.unresolved()
  if not action or (SAVE_OR_QUIT[name] and is_auto_save(action)) then
    return
  end
  Action.add(action, { name = name, args = args, tag = tag })
  if action.phase == "waiting" then
    idle.await(M.on_idle)
  end
end

--- Resolves the action now if it has saved or is quitting, because the editor may exit before it is idle.
function M.resolve_save()
  local action = M.unresolved()
  for _, effect in ipairs(action and action.effects or {}) do
    if SAVE_OR_QUIT[effect.name] then
      return M.resolve_early(true)
    end
  end
end

--- Adds an effect that only the user can cause, and resolves the action. It works even if Neovim has reported no key.
---@param name string
function M.add_user_effect(name)
  local action = M.current() or M.begin_without_key()
  M.add_effect(name)
  M.resolve_early(true)
  if not action.is_resolved then
    -- The theme has no sound for it. When the key is reported, it should start a new action that may have one.
    action.maptick = nil
  end
end

--- Ends the current action with this as its only effect. It is for a script's prompt, where the editor is never idle.
---@param name string
function M.end_with(name)
  finish(state.latest, { { name = name } })
end

--- Prepares to resolve the current action with a signal from a fast event, as is needed at a hit-enter prompt.
---@param signal string
---@return fun()? resolve nil if the signal has no sound that can play from there
function M.prepare_signal(signal)
  local action = state.latest
  local play = state.handlers.prepare_signal(action, signal)
  return play
    and function()
      if M.unresolved() == action then
        action.is_resolved = true
        play()
      end
    end
end

--- Restarts an action's waiting time, because the reply that it waited for has arrived.
---@param action PlayerOne.Action
function M.extend_wait(action)
  if action == state.latest and not action.is_resolved then
    start_waiting(action)
  end
end

return M
