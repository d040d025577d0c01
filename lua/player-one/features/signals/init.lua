--- Signals and `by_user`: connects the detector to the theme's entries.
local actions = require("player-one.features.signals.actions")
local detect = require("player-one.features.detect")
local direct = require("player-one.features.signals.direct")
local effects = require("player-one.features.detect.effects")

---@class PlayerOne.SignalsFeature
local M = { emit = direct.emit, pending = actions.pending }

---@param attached PlayerOne.Attached
function M.start(attached)
  actions.start(attached)
  direct.start(attached)
  detect.start(attached.bindings.watchers, {
    action = actions.on_action,
    early_action = actions.on_early_action,
    prepare_signal = actions.prepare_signal,
    keystroke = direct.on_keystroke,
    emit = direct.emit,
    notification = direct.on_notification,
  })
end

function M.stop()
  direct.start(nil)
end

---@param binding PlayerOne.Binding
---@param args PlayerOne.Args
function M.on_autocmd(binding, args)
  if binding.is_watched then
    detect.on_event(args)
  end
  if binding.by_user then
    effects.add(binding.event, args, binding.pattern and binding.by_user)
  end
  if binding.resolves_save then
    effects.resolve_save()
  end
end

return M
