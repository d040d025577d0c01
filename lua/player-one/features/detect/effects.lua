--- Collects the effects of the current action, and works out which of them count. It can also resolve the action, which
--- means having its sound chosen, before it has ended.
local compat = require("player-one.base.compat")
local editor_state = require("player-one.action.editor_state")
local reporter = require("player-one.features.detect.reporter")
local tracker = require("player-one.action.tracker")

local M = {}

--- After a mapping that had no effect, a save within this time is its own. Auto-save timers write files on their own.
local WAIT_FOR_SAVE_MS = 50
--- These events resolve the action at once, since the editor may exit before it is idle again.
local SAVE_OR_QUIT = { BufWritePost = true, QuitPre = true, ExitPre = true }

--- Adds effects that have no autocmd, by comparing the editor with its state before the action. It may run repeatedly.
---@alias PlayerOne.InferHook fun(action: PlayerOne.Action, now: PlayerOne.EditorState, inference: PlayerOne.Inference)

---@class PlayerOne.Inference
---@field add fun(name: string) the action had this effect
---@field exclude fun(name: string) this effect was only a step towards another one, and does not count

--- A mapping may pass through several modes. These events count only if they match the state in which the action ended.
---@type table<string, fun(before: PlayerOne.EditorState, now: PlayerOne.EditorState, ran_code?: boolean): boolean>
local COUNTS_IF = {
  InsertEnter = function(before, now)
    return before.mode_group ~= "insert" and now.mode_group == "insert"
  end,
  InsertLeave = function(before, now)
    -- A snippet's field is selected so that it can be typed over.
    local still_typing = now.mode_group == "insert" or now.mode_group == "select" or now.mode_group == "cmdline"
    return before.mode_group == "insert" and not still_typing
  end,
  CmdlineEnter = function(before, now)
    return before.mode_group ~= "cmdline" and now.mode_group == "cmdline"
  end,
  CmdlineChanged = function(before, now)
    return before.mode_group == "cmdline" and now.mode_group == "cmdline"
  end,
  CmdlineLeave = function(before, now)
    return before.mode_group == "cmdline" and now.mode_group ~= "cmdline"
  end,
  ModeChanged = function(before, now)
    return before.mode ~= now.mode
  end,
  TextYankPost = function(_, now)
    -- A mapping that yanks and then opens a prompt needs the text for itself.
    return now.mode_group ~= "cmdline"
  end,
  TextChanged = function(before, now, ran_code)
    -- The event also fires for a buffer that changed while it was hidden, and for one that a plugin redraws.
    local is_editable = vim.bo.modifiable and vim.bo.buftype ~= "terminal"
    local is_redrawn = ran_code and not editor_state.is_document() and not vim.bo.buflisted
    return before.mode_group ~= "insert" and is_editable and not is_redrawn and editor_state.edited(before, now)
  end,
  CursorMoved = function(before, now)
    if before.mode_group == "terminal" or now.mode_group == "terminal" then
      -- In a terminal, the program moves the cursor.
      return now.window ~= before.window
    elseif before.mode_group == "prompt" or editor_state.edited(before, now) then
      -- The event also fires when the text changes under the cursor, and a hit-enter prompt holds back an earlier one.
      local is_typing = before.mode_group == "insert" and now.mode_group == "insert"
      return editor_state.moved(before, now) and not is_typing
    end
    return now.mode_group ~= "cmdline"
  end,
}

--- The effects that count so far: those that were reported, and then those that the watchers infer.
--- An effect that is both reported and inferred is listed twice, but plays once.
---@param action PlayerOne.Action
---@param now PlayerOne.EditorState
---@param infer_hooks PlayerOne.InferHook[]
---@return PlayerOne.Effect[]
function M.counted(action, now, infer_hooks)
  local effects, excluded = vim.list_slice(action.effects), {}
  ---@type PlayerOne.Inference
  local inference = {
    add = function(name)
      table.insert(effects, { name = name })
    end,
    exclude = function(name)
      excluded[name] = true
    end,
  }
  for _, infer in ipairs(infer_hooks) do
    infer(action, now, inference)
  end
  return vim.tbl_filter(function(effect)
    local counts = COUNTS_IF[effect.name]
    return not excluded[effect.name] and (not counts or counts(action.before, now, action.ran_code))
  end, effects)
end

--- Whether a save comes from a timer rather than from the action. Timers run while an action waits for a server or for
--- more keys. An action's own save is late only if it has run code, such as a formatter.
---@param action PlayerOne.Action
---@return boolean
local function is_auto_save(action)
  if tracker.age(action) <= WAIT_FOR_SAVE_MS then
    return false
  end
  local awaits_key = vim.api.nvim_get_mode().mode:find("^no") ~= nil or compat.is_counter_set("no_mapping")
  return awaits_key or action.phase == "waiting" or not action.ran_code
end

--- Adds an effect to the unresolved action. If there is none, no key caused the effect, and it is ignored.
---@param name string
---@param args? PlayerOne.Args
---@param tag? PlayerOne.Entry[]
function M.add(name, args, tag)
  local action = tracker.unresolved()
  if action and not (SAVE_OR_QUIT[name] and is_auto_save(action)) then
    tracker.add_effect(action, { name = name, args = args, tag = tag })
  end
end

--- Call this when no effect with a higher priority can follow.
---@param may_run_code boolean false while the text is locked, or not yet in the state that a callback expects
function M.resolve_early(may_run_code)
  local action = tracker.unresolved()
  if not action then
    return
  end
  local effects = tracker.effects(action)
  -- Set first, because a callback may fire more events.
  tracker.set_resolved(action, true)
  tracker.set_resolved(action, reporter.handlers.early_action(action, effects, may_run_code))
end

--- Resolves the action now if it has saved or is quitting.
function M.resolve_save()
  local action = tracker.unresolved()
  for _, effect in ipairs(action and action.effects or {}) do
    if SAVE_OR_QUIT[effect.name] then
      return M.resolve_early(true)
    end
  end
end

--- Adds an effect that only the user can cause, and resolves the action. It works even if Neovim has reported no key.
---@param name string
function M.add_from_user(name)
  local action = tracker.current() or tracker.begin_without_key()
  M.add(name)
  M.resolve_early(true)
  if not action.is_resolved then
    -- The theme has no sound for it, but may have one for its key.
    tracker.set_keys(action, nil)
  end
end

--- Prepares to resolve an action with a signal from a fast event, as is needed at a hit-enter prompt.
---@param action PlayerOne.Action
---@param signal string
---@return fun()? resolve nil if the signal has no sound that can play from there
function M.prepare_signal(action, signal)
  local play = reporter.handlers.prepare_signal(action, signal)
  return play
    and function()
      if tracker.unresolved() == action then
        tracker.set_resolved(action, true)
        play()
      end
    end
end

return M
