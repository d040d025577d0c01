--- Attaches a theme to the editor by creating its autocmds and starting the detector and the host. Then decides which
--- entries play for each action, autocmd and signal, and records the outcome in the history.
local bindings = require("player-one.theme.bindings")
local channel = require("player-one.host.channel")
local compat = require("player-one.base.compat")
local debounce = require("player-one.theme.debounce")
local detect = require("player-one.detect")
local history = require("player-one.theme.history")
local host_sync = require("player-one.theme.host_sync")
local quiet = require("player-one.theme.quiet")
local signals = require("player-one.theme.signals")
local tracker = require("player-one.detect.action_tracker")
local transient = require("player-one.theme.transient")
local trigger = require("player-one.theme.trigger")

local M = {}

--- A `PlayerOne.Played` record expires at this age if its action has ended. Later events probably come from timers.
local PLAYED_LASTS_MS = 300

--- What has played for one action, which limits what else may play for it.
---@class PlayerOne.Played
---@field action? PlayerOne.Action
---@field since integer `uv.now()` when this record was made
---@field has_sound boolean an entry that is not a fallback has played
---@field has_signal boolean a built-in signal has played
---@field priority integer the highest priority of the entries without `by_user` that have played, or 0

local state = {
  is_attached = false,
  ---@type PlayerOne.LoadedTheme
  theme = nil,
  ---@type PlayerOne.Bindings
  bindings = nil,
  ---@type PlayerOne.Played?
  played = nil,
  has_played_start = false,
}

---@param action? PlayerOne.Action
---@return PlayerOne.Played
local function nothing_played(action)
  return { action = action, since = compat.uv.now(), has_sound = false, has_signal = false, priority = 0 }
end

---@param action? PlayerOne.Action
---@return PlayerOne.Played
local function played_for(action)
  if not state.played or state.played.action ~= action then
    state.played = nothing_played(action)
  end
  return state.played
end

--- The record for something that happens during the latest action, or shortly after it.
---@return PlayerOne.Played
local function played_recently()
  local is_expired = state.played and compat.uv.now() - state.played.since > PLAYED_LASTS_MS
  if is_expired and not tracker.current() then
    state.played = nil
  end
  return played_for(tracker.latest())
end

--- Plays the entries, and adds each to the history.
---@param entries PlayerOne.Entry[]
---@param args table for their callbacks
---@param played PlayerOne.Played
---@param action? PlayerOne.Action
---@param skip_fallbacks? boolean
local function play(entries, args, played, action, skip_fallbacks)
  for _, entry in ipairs(entries) do
    played.has_sound = played.has_sound or not entry.fallback
  end
  for _, entry in ipairs(entries) do
    local skipped
    if entry.fallback and (played.has_sound or skip_fallbacks) then
      skipped = "fallback"
    elseif transient.silences(entry, args.event) then
      skipped = "quiet.transient"
    else
      skipped = trigger.play(state.theme, entry, args)
    end
    history.add({ action = action, name = args.signal or args.event, entry = entry, skipped = skipped })
  end
end

-- Actions

--- The effects, highest priority first. Those with the same priority keep their order.
---@param effects PlayerOne.Effect[]
---@return PlayerOne.Effect[]
local function by_priority(effects)
  local sorted = {}
  for _, effect in ipairs(effects) do
    local priority, index = signals.priority(effect.name), #sorted + 1
    while index > 1 and signals.priority(sorted[index - 1].name) < priority do
      index = index - 1
    end
    table.insert(sorted, index, effect)
  end
  return sorted
end

--- Whether the user has cleared the effect's autocmd. That must also silence an effect that a watcher has inferred.
---@param effect PlayerOne.Effect
---@return boolean
local function is_cleared(effect)
  if effect.args then
    return false
  end
  local signal = signals.BY_NAME[effect.name]
  local event = signal and signal.events[1] or effect.name
  return not bindings.has_autocmd(event)
end

--- The entries for all effects with this name. An autocmd with a pattern passes its entries as the effect's tag.
---@param name string
---@param effects PlayerOne.Effect[]
---@return PlayerOne.Entry[]
local function entries_for(name, effects)
  local found = {}
  for _, effect in ipairs(effects) do
    local entries = effect.tag or state.bindings.by_effect[name]
    if effect.name == name and entries and not is_cleared(effect) then
      for _, entry in ipairs(entries) do
        if not vim.tbl_contains(found, entry) then
          table.insert(found, entry)
        end
      end
    end
  end
  return found
end

--- The effect with the highest priority for which the theme has entries. A blocked signal is selected with none.
---@param effects PlayerOne.Effect[]
---@return PlayerOne.Effect?, PlayerOne.Entry[]?
local function select_effect(effects)
  for _, effect in ipairs(by_priority(effects)) do
    if state.bindings.blocked[effect.name] then
      return effect, {}
    end
    local entries = entries_for(effect.name, effects)
    if #entries > 0 then
      return effect, entries
    end
  end
end

--- The arguments for a callback: the autocmd's, or similar ones if there was no autocmd.
---@param effect PlayerOne.Effect
---@return table
local function args_of(effect)
  local buffer = vim.api.nvim_get_current_buf()
  if effect.args then
    return effect.args
  elseif signals.BY_NAME[effect.name] then
    return { signal = effect.name, buf = buffer }
  end
  local file = vim.api.nvim_buf_get_name(buffer)
  return { event = effect.name, buf = buffer, file = file, match = file }
end

---@param action PlayerOne.Action
---@param effect PlayerOne.Effect
---@param entries PlayerOne.Entry[]
local function play_effect(action, effect, entries)
  local played = played_for(action)
  played.has_signal = played.has_signal or signals.BY_NAME[effect.name] ~= nil
  local skipped = quiet.reason()
  if #entries == 0 then
    skipped = "theme_config"
  elseif played.priority > signals.priority(effect.name) then
    skipped = "an entry with a higher priority played"
  end
  if skipped then
    history.add({ action = action, name = effect.name, skipped = skipped })
  else
    play(entries, args_of(effect), played, action)
  end
end

--- Explains an action for which the theme has no entry.
---@param action PlayerOne.Action
---@param effect? PlayerOne.Effect its effect with the highest priority
---@return PlayerOne.HistoryItem
local function explain_silence(action, effect)
  if action.replay then
    return { action = action, skipped = "quiet." .. action.replay }
  elseif not effect then
    return { action = action, skipped = "nothing happened that the theme listens for" }
  end
  local skipped = "the theme has no by_user entry or signal for it"
  if not state.theme.levels:is_on(effect.name) then
    skipped = "theme_config"
  elseif state.bindings.by_effect[effect.name] then
    skipped = "its autocmd was cleared"
  end
  return { action = action, name = effect.name, skipped = skipped }
end

---@param action PlayerOne.Action
---@param effects PlayerOne.Effect[]
local function on_action(action, effects)
  local effect, entries = select_effect(effects)
  if effect then
    play_effect(action, effect, entries)
  elseif action.keys ~= "" and not history.ends_with(action) then
    history.add(explain_silence(action, by_priority(effects)[1]))
  end
end

---@param action PlayerOne.Action
---@param effects PlayerOne.Effect[]
---@param may_run_code boolean
---@return boolean is_handled
local function on_early_action(action, effects, may_run_code)
  local effect, entries = select_effect(effects)
  if not effect or (not may_run_code and trigger.any_runs_code(entries)) then
    return false
  end
  play_effect(action, effect, entries)
  return true
end

---@param action PlayerOne.Action
---@param signal string
---@return fun()? play safe in a fast event
local function prepare_signal(action, signal)
  local effect = { name = signal }
  local entries, args = entries_for(signal, { effect }), args_of(effect)
  if #entries == 0 or trigger.any_runs_code(entries) or quiet.reason() or not channel.is_open() then
    return nil
  end
  return function()
    local played = played_for(action)
    played.has_signal = true
    play(entries, args, played, action)
  end
end

-- Autocmds

--- Plays entries without `by_user`, which do not care what caused their event.
---@param entries PlayerOne.Entry[]
---@param args table
local function play_plain(entries, args)
  local action, skipped = tracker.current(), quiet.reason(args.event)
  if skipped then
    if action and not action.replay then
      history.add({ action = action, name = args.event, skipped = skipped })
    end
    return
  end
  local played, info = played_recently(), signals.info(args.event)
  -- What is about to play for the current action.
  local pending_effect, pending_entries = select_effect(tracker.effects())
  local is_pending = pending_effect ~= nil and #pending_entries > 0
  local is_signal_pending = is_pending and signals.BY_NAME[pending_effect.name] ~= nil
  if info.yields_to_signal and (played.has_signal or is_signal_pending) then
    return
  end
  if info.priority then
    played.priority = math.max(played.priority, signals.priority(args.event))
  end
  play(entries, args, played, action, is_pending and not pending_entries[1].fallback)
end

---@param binding PlayerOne.Binding
---@param args table
local function on_autocmd(binding, args)
  if binding.is_watched then
    detect.on_event(args)
  end
  if binding.by_user then
    tracker.add_effect(args.event, args, binding.pattern and binding.by_user)
  end
  if binding.resolves_save then
    tracker.resolve_save()
  end
  if not binding.plain then
    return
  elseif args.event == "VimEnter" and #state.theme.unread_packs > 0 then
    -- `prepare_host` plays it when the pack has been read.
    return
  elseif args.event == "VimEnter" and quiet.is_audible() then
    state.has_played_start = true
  end
  play_plain(binding.plain, args)
end

-- Signals that are not effects of an action

--- A keystroke plays in addition to its action's sound, but replaces fallback entries.
---@param name string
---@param key? string
local function on_keystroke(name, key)
  local entries, action = state.bindings.by_signal[name], tracker.current()
  if not entries then
    return
  end
  local skipped = quiet.reason()
  if skipped then
    return history.add({ action = action, name = name, skipped = skipped })
  end
  local args = { signal = name, data = { key = key }, buf = vim.api.nvim_get_current_buf() }
  play(entries, args, played_recently(), action)
end

--- Safe in a fast event, if none of the signal's entries runs code.
---@param name string
---@param args table
local function play_signal(name, args)
  local signal, played = signals.BY_NAME[name], played_recently()
  if signal and signal.is_async then
    played = nothing_played()
  end
  played.has_signal = played.has_signal or signal ~= nil
  play(state.bindings.by_signal[name] or {}, args, played)
end

---@param name string
---@param data? any
function M.emit(name, data)
  if not state.is_attached or not state.bindings.by_signal[name] then
    return
  end
  local skipped = quiet.reason(name)
  if skipped then
    return history.add({ name = name, skipped = skipped })
  end
  play_signal(name, { signal = name, data = data, buf = vim.api.nvim_get_current_buf() })
end

---@param notification PlayerOne.Notification
---@return PlayerOne.Timing
local function timing_of(notification)
  local source = notification.data.source
  if channel.is_open() and not trigger.any_runs_code(state.bindings.by_signal[notification.signal] or {}) then
    return "fast_event"
  elseif compat.is_prompt_pending(source == "make" or source == "shell" or source == "fugitive") then
    return "immediate"
  end
  return "scheduled"
end

---@param notification PlayerOne.Notification
local function on_notification(notification)
  local name, theme_bindings = notification.signal, state.bindings
  local entries = theme_bindings.by_signal[name]
  -- Even a failure without a sound suppresses the successes around it.
  if not entries and name ~= "command_failure" then
    return
  end
  local skipped = quiet.reason(name) or quiet.reason_for_notification(notification)
  if skipped then
    return history.add({ name = name, skipped = skipped })
  end
  if entries and not signals.BY_NAME[name].is_async then
    -- The debounced sound may come after the plain entries of its event, which must still yield to it.
    played_recently().has_signal = true
  end
  local is_selected = debounce.add(notification, timing_of(notification), function()
    if not vim.in_fast_event() then
      M.emit(name, notification.data)
    elseif state.is_attached and state.bindings == theme_bindings and channel.is_open() then
      play_signal(name, { signal = name })
    end
  end)
  if not is_selected then
    history.add({ name = name, skipped = "notifications that come together share one sound" })
  end
end

-- Attaching a theme

---@type PlayerOne.Handlers
local HANDLERS = {
  action = on_action,
  early_action = on_early_action,
  prepare_signal = prepare_signal,
  keystroke = on_keystroke,
  signal = M.emit,
  notification = on_notification,
}

--- Starts the host before the first sound is needed, and plays the start-up sound if VimEnter has been missed.
local function prepare_host()
  if not state.is_attached or not quiet.is_audible() or vim.v.exiting ~= vim.NIL then
    return
  end
  host_sync.ensure(state.theme)
  if vim.v.vim_did_enter == 1 then
    transient.decide()
  end
  if not state.has_played_start and vim.v.vim_did_enter == 1 and #state.theme.unread_packs == 0 then
    state.has_played_start = true
    play_plain(
      state.bindings.at_start,
      { event = "VimEnter", buf = vim.api.nvim_get_current_buf(), file = "", match = "" }
    )
  end
end

function M.detach()
  state.is_attached = false
  detect.stop()
  bindings.clear_autocmds()
end

--- Creates the theme's autocmds and starts the detector, replacing the theme that was attached.
---@param theme PlayerOne.LoadedTheme
---@param keep_cleared? boolean autocmds that the user has cleared stay cleared
function M.attach(theme, keep_cleared)
  local cleared = {}
  if keep_cleared and state.is_attached then
    cleared = bindings.cleared_events(state.bindings)
  end
  M.detach()
  state.is_attached, state.theme = true, theme
  state.bindings = bindings.index(theme.entries, theme.levels)
  bindings.create_autocmds(state.bindings, on_autocmd, cleared)
  detect.start(state.bindings.watchers, HANDLERS)
  quiet.watch(prepare_host)
  vim.schedule(prepare_host)
end

return M
