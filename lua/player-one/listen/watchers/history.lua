--- undo and redo, told by the change number, so that any command or mapping counts.
local changes = require("player-one.listen.changes")
local course = require("player-one.listen.course")

local M = {}

local COMMANDS = { u = "undo", ["\18"] = "redo" }

--- What the last key does, if it came after CTRL-O in Insert mode.
---@type string?
local from_insert

---@type PlayerOne.KeyHook
function M.key(_, key, mode, previous)
  from_insert = nil
  if previous == "\15" and mode:find("^ni") then
    from_insert = COMMANDS[key]
  end
end

--- There, Neovim stops for three seconds to show its message, and the sound would wait with it.
function M.change()
  if from_insert then
    course.note(from_insert)
    course.hurry(false)
  end
end

---@type PlayerOne.Judge
function M.judge(action, now, verdict)
  local direction = changes.travel(action.before, now)
  if direction then
    verdict.find(direction)
  end
end

return M
