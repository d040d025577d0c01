--- Chooses the one sound of an action: that of its effect with the highest priority.
local bindings = require("player-one.theme.bindings")
local channel = require("player-one.host.channel")
local history = require("player-one.theme.history")
local played = require("player-one.theme.played")
local quiet = require("player-one.theme.quiet")
local signals = require("player-one.theme.signals")
local tracker = require("player-one.action.tracker")
local trigger = require("player-one.theme.trigger")

local M = {}

---@type PlayerOne.Attached
local attached

---@param current PlayerOne.Attached
function M.start(current)
  attached = current
end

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
    local entries = effect.tag or attached.bindings.by_effect[name]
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
---@return PlayerOne.Effect?, PlayerOne.Entry[]
local function select_effect(effects)
  for _, effect in ipairs(by_priority(effects)) do
    if attached.bindings.blocked[effect.name] then
      return effect, {}
    end
    local entries = entries_for(effect.name, effects)
    if #entries > 0 then
      return effect, entries
    end
  end
  return nil, {}
end

--- The arguments for a callback: the autocmd's, or similar ones if there was no autocmd.
---@param effect PlayerOne.Effect
---@return PlayerOne.Args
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
  local record = played.for_action(action)
  record.has_signal = record.has_signal or signals.BY_NAME[effect.name] ~= nil
  local skipped = quiet.reason()
  if #entries == 0 then
    skipped = "theme_config"
  elseif record.priority > signals.priority(effect.name) then
    skipped = "an entry with a higher priority played"
  end
  if skipped then
    history.add({ action = action, name = effect.name, skipped = skipped })
  else
    played.play(attached.theme, entries, args_of(effect), record, action)
  end
end

--- Why an effect has no entry.
---@param name string
---@return string
local function explain_silence(name)
  if not attached.theme.levels:is_on(name) then
    return "theme_config"
  elseif attached.bindings.by_effect[name] then
    return "its autocmd was cleared"
  end
  return "the theme has no by_user entry or signal for it"
end

---@param action PlayerOne.Action
---@param effects PlayerOne.Effect[]
function M.on_action(action, effects)
  local effect, entries = select_effect(effects)
  if effect then
    return play_effect(action, effect, entries)
  end
  local highest = by_priority(effects)[1]
  history.add_silent(action, highest and highest.name, highest and explain_silence(highest.name))
end

---@param action PlayerOne.Action
---@param effects PlayerOne.Effect[]
---@param may_run_code boolean
---@return boolean is_handled
function M.on_early_action(action, effects, may_run_code)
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
function M.prepare_signal(action, signal)
  local effect = { name = signal }
  local entries, args = entries_for(signal, { effect }), args_of(effect)
  if #entries == 0 or trigger.any_runs_code(entries) or quiet.reason() or not channel.is_open() then
    return nil
  end
  return function()
    local record = played.for_action(action)
    record.has_signal = true
    played.play(attached.theme, entries, args, record, action)
  end
end

---@type PlayerOne.Pending
function M.pending()
  local effect, entries = select_effect(tracker.effects(tracker.current()))
  if effect and #entries > 0 then
    return signals.BY_NAME[effect.name] ~= nil, not entries[1].fallback
  end
end

return M
