--- Detects replays, which the `quiet` options silence: macros, `:normal`, `:global` and terminal pastes. A mapping that
--- uses `:normal` or `:global` internally is not a replay; they count only if the user types them or no key is
--- involved.
local compat = require("player-one.base.compat")
local options = require("player-one.base.options")
local tracker = require("player-one.action.tracker")

local M = {}

local state = { is_started = false, is_paste_wrapped = false }

---@return boolean
local function runs_macro()
  local register = compat.counters.reg_executing
  if register then
    return register ~= 0
  end
  return vim.fn.reg_executing() ~= ""
end

---@return "normal"|"global"|nil
local function running_command()
  if compat.is_counter_set("global_busy") then
    return "global"
  elseif compat.is_counter_set("ex_normal_busy") then
    return "normal"
  end
end

--- Whether a macro or a command is feeding keys right now, whoever started it.
---@return boolean
function M.feeds_keys()
  return runs_macro() or running_command() ~= nil
end

--- The kind of replay that silences the theme right now, if any.
---@param is_late? boolean it is asked for an event that may come from a script's replay that has just ended
---@return PlayerOne.Replay?
function M.kind(is_late)
  local action = tracker.current()
  if action and action.replay and (is_late or action.keys ~= "") then
    return action.replay
  end
  local quiet = options.current().quiet
  if quiet.macro and runs_macro() then
    return "macro"
  elseif action and not action.replay then
    return nil
  end
  local command = running_command()
  if quiet[command] then
    return command
  end
end

--- Call this for each key that was not typed. A replay lasts until the editor is idle, so that late events are silent
--- too.
function M.on_key()
  local kind = M.kind()
  if kind then
    tracker.note_replay(tracker.current() or tracker.begin_without_key(), kind)
  end
end

--- Whether the user typed the command line that is about to run, rather than a mapping.
---@param action PlayerOne.Action
---@return boolean
local function is_typed_by_user(action)
  if not compat.REPORTS_TYPED_KEYS or action.typed_in == "c" or action.submits_cmdwin then
    return true
  end
  -- `@:` repeats the last line that was typed.
  return vim.fn.getcmdline() == vim.fn.getreg(":")
end

---@param action PlayerOne.Action
---@param commands table<string, boolean> those of the line that is about to run
function M.on_command_line(action, commands)
  local kind
  if commands.global or commands.vglobal then
    kind = "global"
  elseif commands.normal then
    kind = "normal"
  end
  if options.current().quiet[kind] and is_typed_by_user(action) then
    tracker.note_replay(action, kind)
  end
end

local function on_paste()
  local action = tracker.begin_without_key()
  tracker.set_keys(action, "paste")
  if options.current().quiet.paste then
    tracker.note_replay(action, "paste")
  else
    tracker.add_effect(action, { name = "paste" })
  end
end

function M.start()
  state.is_started = true
  if state.is_paste_wrapped then
    return
  end
  -- Wrapping `vim.paste` is the documented way to detect a paste. It is never unwrapped, since others may wrap it too.
  state.is_paste_wrapped = true
  local paste = vim.paste
  ---@diagnostic disable-next-line: duplicate-set-field (replacing it is what `:help vim.paste()` asks for)
  vim.paste = function(...)
    if state.is_started then
      on_paste()
    end
    return paste(...)
  end
end

function M.stop()
  state.is_started = false
end

return M
