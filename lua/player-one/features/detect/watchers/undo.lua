--- Detects `undo` and `redo` by the change number, so that any command or mapping counts.
local effects = require("player-one.features.detect.effects")
local text_edits = require("player-one.features.detect.text_edits")

local M = {}

local COMMANDS = { u = "undo", ["\18"] = "redo" }

--- The signal of the last key, if that was `u` or CTRL-R after CTRL-O in Insert mode.
---@type string?
local from_insert

---@type PlayerOne.KeyHook
function M.key(_, key, mode, previous)
  from_insert = nil
  if previous == "\15" and mode:find("^ni") then
    from_insert = COMMANDS[key]
  end
end

--- After CTRL-O, Neovim pauses for three seconds to show its message, so the sound must not wait until it is idle.
function M.change()
  if from_insert then
    effects.add(from_insert)
    effects.resolve_early(false)
  end
end

---@type PlayerOne.InferHook
function M.infer(action, now, inference)
  local direction = text_edits.undo_direction(action.before, now)
  if direction then
    inference.add(direction)
  end
end

return M
