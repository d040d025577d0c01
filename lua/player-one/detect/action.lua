--- An action is everything that one typed key, mapping or click does. Its effects are the events and signals it causes.
--- This module creates actions, records their effects, and works out which of those count.
local editor_state = require("player-one.detect.editor_state")
local uv = require("player-one.base.compat").uv

local M = {}

---@class PlayerOne.Effect
---@field name string a signal or an event
---@field args? table the autocmd's arguments, if an autocmd reported it
---@field tag? any distinguishes several autocmds for the same event. The theme passes the autocmd's entries

--- running: the editor has not been idle since the key.
--- waiting: the key ran code that has had no effect yet. A timer or a language server may still cause one.
--- delayed: it has effects, but a plugin may be about to report a more specific one.
---@alias PlayerOne.Phase "running"|"waiting"|"delayed"|"ended"

---@class PlayerOne.Action
---@field phase PlayerOne.Phase
---@field before PlayerOne.EditorState
---@field effects PlayerOne.Effect[]
---@field updated_at number `uv.hrtime()` at its last key, or when it started waiting
---@field keys string the typed keys. Those that may be part of a password are hidden
---@field fed_keys? string the keys that its code has fed as if they were typed
---@field typed? string the last typed key. Nil if Neovim has reported none
---@field typed_in? string the mode in which that key was typed
---@field maptick? integer for an action without a reported key, Neovim's count of typed keys when it started
---@field mapped boolean whether the last typed key was mapped
---@field ran_code boolean whether it called a function, ran a command line or answered a script's prompt
---@field handles_keys? boolean its code has read a key, or has fed one as if it were typed
---@field commands? table<string, boolean> the Ex commands that it ran
---@field submits_cmdwin? boolean it runs a line of the command-line window
---@field began_in_script? boolean a script or a terminal was already waiting for its first key
---@field replay? "macro"|"normal"|"global"|"paste" the `quiet` option that silences it
---@field is_resolved boolean whether its sound has been chosen

--- Adds effects that have no autocmd, by comparing the editor with its state before the action. It may run repeatedly.
---@alias PlayerOne.InferHook fun(action: PlayerOne.Action, now: PlayerOne.EditorState, inference: PlayerOne.Inference)

---@class PlayerOne.Inference
---@field add fun(name: string) the action had this effect
---@field exclude fun(name: string) this effect was only a step towards another one, and does not count

--- A mapping may pass through several modes. These events count only if they match the state in which the action ended.
---@type table<string, fun(before: PlayerOne.EditorState, now: PlayerOne.EditorState, ran_code: boolean): boolean>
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

---@param before PlayerOne.EditorState
---@return PlayerOne.Action
function M.new(before)
  return {
    phase = "running",
    before = before,
    effects = {},
    updated_at = uv.hrtime(),
    keys = "",
    mapped = false,
    ran_code = false,
    is_resolved = false,
  }
end

---@param action PlayerOne.Action
function M.reset_age(action)
  action.updated_at = uv.hrtime()
end

---@param action PlayerOne.Action
---@return number milliseconds since its last key, or since it started waiting
function M.age(action)
  return (uv.hrtime() - action.updated_at) / 1e6
end

--- Whether the next key may come from the action's code. The motion for an operator that runs code, such as `gc`,
--- comes from the user.
---@param action PlayerOne.Action
---@param mode string
---@return boolean
function M.may_feed_keys(action, mode)
  return action.handles_keys or (action.ran_code and not editor_state.is_pending(mode))
end

--- Whether the action has this effect without a tag.
---@param action PlayerOne.Action
---@param name string
---@return boolean
function M.has(action, name)
  for _, effect in ipairs(action.effects) do
    if effect.name == name and not effect.tag then
      return true
    end
  end
  return false
end

--- Adds an effect, replacing an earlier one with the same name and tag.
---@param action PlayerOne.Action
---@param effect PlayerOne.Effect
function M.add(action, effect)
  for i, other in ipairs(action.effects) do
    if other.name == effect.name and other.tag == effect.tag then
      action.effects[i] = effect
      return
    end
  end
  table.insert(action.effects, effect)
end

--- The effects that count so far: those that were reported, and then those that the watchers infer.
---@param action PlayerOne.Action
---@param now PlayerOne.EditorState
---@param infer_hooks PlayerOne.InferHook[]
---@return PlayerOne.Effect[]
function M.effects(action, now, infer_hooks)
  local effects, excluded = vim.list_slice(action.effects), {}
  ---@type PlayerOne.Inference
  local inference = {
    add = function(name)
      if not M.has(action, name) then
        table.insert(effects, { name = name })
      end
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

return M
