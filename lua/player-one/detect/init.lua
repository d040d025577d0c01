--- The detector: turns keys and events into actions and signals. It knows nothing about themes or sounds.
---
--- `keys` starts an action for each typed key. Autocmds and the modules in watchers/ add effects to it. When the editor
--- is idle again, `action_tracker` passes the action and its effects to the handlers.
local compat = require("player-one.base.compat")
local ex_commands = require("player-one.detect.ex_commands")
local integrations = require("player-one.detect.integrations")
local keys = require("player-one.detect.keys")
local replay = require("player-one.detect.replay")
local signals = require("player-one.detect.signals")
local tracker = require("player-one.detect.action_tracker")

local api = vim.api

local M = {}

--- What the detector reports to.
---@class PlayerOne.Handlers
---@field action fun(action: PlayerOne.Action, effects: PlayerOne.Effect[]) the action has ended with these effects.
--- It is also called with no effects when an action starts waiting
---@field early_action PlayerOne.OnEarly
---@field prepare_signal fun(action: PlayerOne.Action, signal: string): fun()? gives a function that plays the signal
--- for the action, and is safe in a fast event
---@field keystroke fun(signal: string, key?: string)
---@field signal fun(signal: string, data: any)
---@field notification fun(notification: PlayerOne.Notification)

--- A module in watchers/. It may also have a function named after an event, which gets that autocmd's arguments.
---@class PlayerOne.Watcher
---@field start? fun(group: integer) may add its own autocmds to the group
---@field typed? PlayerOne.TypedHook
---@field key? PlayerOne.KeyHook
---@field change? fun(action: PlayerOne.Action) the text has just changed, and is locked
---@field infer? PlayerOne.InferHook
---@field delay? fun(action: PlayerOne.Action, now: PlayerOne.EditorState): integer? ms to wait for more effects
---@field idle? fun() the editor is idle

--- The functions of the active watchers, by their names in `PlayerOne.Watcher` or by event.
---@alias PlayerOne.Hooks table<string, function[]>

--- Not the group PlayerOne, which users clear.
local GROUP = "PlayerOneDetect"
--- The watchers that every theme needs.
local ALWAYS = { missing_events = true, lsp = true, pickers = true }

---@type PlayerOne.Hooks
local hooks = {}

---@param watchers table<string, boolean>
---@return PlayerOne.Hooks
local function collect_hooks(watchers)
  local found = { start = {}, typed = {}, key = {}, change = {}, infer = {}, delay = {}, idle = { integrations.idle } }
  for name in pairs(watchers) do
    for hook, run in pairs(require("player-one.detect.watchers." .. name)) do
      found[hook] = found[hook] or {}
      table.insert(found[hook], run)
    end
  end
  return found
end

local function on_command_line()
  local action = tracker.current()
  local kind = vim.fn.getcmdtype()
  -- An expression runs code too, and so does the answer to a script's prompt.
  if not action or not kind:find("[:=@-]") or vim.v.event.abort then
    return
  end
  action.ran_code = true
  if kind == ":" then
    local commands = ex_commands.names(vim.fn.getcmdline())
    action.commands = vim.tbl_extend("keep", action.commands or {}, commands)
    replay.on_command_line(action, commands)
  end
end

---@param watchers table<string, boolean> the names of the modules in watchers/ to run
---@param handlers PlayerOne.Handlers
function M.start(watchers, handlers)
  hooks = collect_hooks(vim.tbl_extend("keep", ALWAYS, watchers))
  tracker.start(handlers, hooks)
  signals.start(handlers)
  keys.start(hooks)
  replay.start()
  local group = api.nvim_create_augroup(GROUP, { clear = true })
  api.nvim_create_autocmd("CmdlineLeave", { group = group, desc = "Read the command", callback = on_command_line })
  if compat.REPORTS_TYPED_KEYS then
    api.nvim_create_autocmd("SafeState", { group = group, desc = "End the action", callback = tracker.on_idle })
  end
  integrations.start(group)
  for _, start in ipairs(hooks.start) do
    start(group)
  end
end

function M.stop()
  api.nvim_create_augroup(GROUP, { clear = true })
  keys.stop()
  replay.stop()
  tracker.stop()
end

--- Passes an event to the watchers. The caller owns the autocmd, so that clearing it also stops the detection.
---@param args table the autocmd's arguments
function M.on_event(args)
  for _, hook in ipairs(hooks[args.event] or {}) do
    hook(args)
  end
end

return M
