--- What has sounded for the latest action, which decides what may still sound for it.
local course = require("player-one.listen.course")
local uv = require("player-one.base.compat").uv

local M = {}

--- A turn lasts this long beyond its action, so that it does not colour what timers do next.
local LASTS_MS = 300

---@class PlayerOne.Turn
---@field sounded boolean an entry that is no fallback has sounded
---@field signalled boolean a built-in signal has
---@field place number the best place among the ranks that a plain entry had

---@type PlayerOne.Turn?
local turn
---@type PlayerOne.Action?
local owner
local began_at = 0

---@return PlayerOne.Turn
function M.new()
  return { sounded = false, signalled = false, place = math.huge }
end

---@return PlayerOne.Turn
function M.current()
  local action, now = course.latest(), uv.now()
  local has_expired = now - began_at > LASTS_MS and not course.current()
  if not turn or action ~= owner or has_expired then
    turn, owner, began_at = M.new(), action, now
  end
  return turn
end

return M
