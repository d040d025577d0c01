--- The detector: finds the effects of each action, and the signals that no key causes. It knows no theme or sound.
--- The modules in watchers/ do that, each for a few signals.
local action = require("player-one.action")
local effects = require("player-one.features.detect.effects")
local integrations = require("player-one.features.detect.integrations")
local pickers = require("player-one.features.detect.watchers.pickers")
local reporter = require("player-one.features.detect.reporter")
local text_edits = require("player-one.features.detect.text_edits")

local M = {}

--- A module in watchers/. It may also have a function named after an event, which gets that autocmd's arguments.
---@class PlayerOne.Watcher
---@field start? fun(group: integer) may add its own autocmds to the group
---@field typed? PlayerOne.TypedHook
---@field key? PlayerOne.KeyHook
---@field change? fun(action: PlayerOne.Action) the text has just changed, and is locked
---@field infer? PlayerOne.InferHook
---@field idle? fun() the editor is idle

--- The watchers that every theme needs.
local ALWAYS = { "missing_events", "lsp", "pickers" }
--- Watchers run in this order.
-- stylua: ignore
local WATCHERS = {
  "missing_events", "lsp", "pickers", "keystrokes", "typing", "prompts", "completion", "registers", "yanks", "undo",
  "search", "macros", "marked_lines", "diagnostic_lines", "diagnostics", "make", "terminals",
}

---@type PlayerOne.Watcher[]
local watchers = {}

--- The functions of this name in the watchers that run.
---@param name string
---@return function[]
local function hooks_named(name)
  local hooks = {}
  for _, watcher in ipairs(watchers) do
    hooks[#hooks + 1] = watcher[name]
  end
  return hooks
end

---@param name string
---@return function run calls each of those functions
local function runner_of(name)
  local hooks = hooks_named(name)
  return function(...)
    for _, hook in ipairs(hooks) do
      hook(...)
    end
  end
end

---@param needed table<string, boolean> the names of the watchers that the theme needs
---@param handlers PlayerOne.Handlers
function M.start(needed, handlers)
  watchers = {}
  for _, name in ipairs(WATCHERS) do
    if needed[name] or vim.tbl_contains(ALWAYS, name) then
      watchers[#watchers + 1] = require("player-one.features.detect.watchers." .. name)
    end
  end
  reporter.handlers = handlers
  local infer_hooks, on_change, on_idle = hooks_named("infer"), runner_of("change"), runner_of("idle")
  local group = action.start({
    ended = handlers.action,
    began = function(begun)
      text_edits.track(begun, on_change)
    end,
    key = runner_of("typed"),
    command_key = runner_of("key"),
    effects = function(current, now)
      return effects.counted(current, now, infer_hooks)
    end,
    delay = pickers.delay,
    idle = function()
      integrations.idle()
      on_idle()
    end,
  })
  integrations.start(group)
  runner_of("start")(group)
end

--- Passes an event to the watchers. The caller owns the autocmd, so that clearing it also stops the detection.
---@param args PlayerOne.Args
function M.on_event(args)
  for _, watcher in ipairs(watchers) do
    if watcher[args.event] then
      watcher[args.event](args)
    end
  end
end

return M
