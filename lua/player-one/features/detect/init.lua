--- The detector: finds the effects of each action, and the signals that no key causes. It knows no theme or sound.
--- The modules in watchers/ do that, each for a few signals.
local action = require("player-one.action")
local effects = require("player-one.features.detect.effects")
local integrations = require("player-one.features.detect.integrations")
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
---@field delay? fun(action: PlayerOne.Action, now: PlayerOne.EditorState): integer? ms to wait for more effects
---@field idle? fun() the editor is idle

--- Watchers run in the order of these lists: first those that every theme needs, then those that only some do.
local ALWAYS = { "missing_events", "lsp", "pickers" }
-- stylua: ignore
local WATCHERS = {
  "keystrokes", "typing", "prompts", "completion", "registers", "yanks", "undo", "search", "macros", "marked_lines",
  "diagnostic_lines", "diagnostics", "make", "terminals",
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
---@return function run calls each of those functions. Of several delays, the first counts
local function runner_of(name)
  local hooks = hooks_named(name)
  return function(...)
    for _, hook in ipairs(hooks) do
      local result = hook(...)
      if result and name == "delay" then
        return result
      end
    end
  end
end

---@param needed table<string, boolean> the names of the watchers that the theme needs
---@param handlers PlayerOne.Handlers
function M.start(needed, handlers)
  local names = vim.list_slice(ALWAYS)
  for _, name in ipairs(WATCHERS) do
    if needed[name] then
      table.insert(names, name)
    end
  end
  watchers = vim.tbl_map(function(name)
    return (require("player-one.features.detect.watchers." .. name))
  end, names)
  reporter.start(handlers)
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
    delay = runner_of("delay"),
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
