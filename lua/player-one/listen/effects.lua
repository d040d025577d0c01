--- Which of an action's effects count, and which of them tells the most.
local Action = require("player-one.listen.action")
local signals = require("player-one.listen.signals")
local state = require("player-one.listen.state")

local M = {}

--- Says what an action has done so far. It may be asked more than once.
---@alias PlayerOne.Judge fun(action: PlayerOne.Action, now: PlayerOne.State, verdict: PlayerOne.Verdict)

---@class PlayerOne.Verdict
---@field find fun(name: string) the action had this effect
---@field deny fun(name: string) this effect was only a means to another, and does not count

---@type table<string, integer>
local PLACES = {}
for place, rank in ipairs(signals.RANKS) do
  PLACES[rank] = place
end

--- The place of a signal or event among the ranks, from 1 for the most telling.
---@param name string
---@return integer
function M.place(name)
  return PLACES[signals.facts_of(name).rank or "other"]
end

--- Mappings pass through modes on their way. These events count only if they describe where the action ended.
---@type table<string, fun(before: PlayerOne.State, now: PlayerOne.State): boolean>
local COUNTS_IF = {
  InsertEnter = function(before, now)
    return before.family ~= "insert" and now.family == "insert"
  end,
  InsertLeave = function(before, now)
    -- A snippet's field is selected in order to be typed over.
    local still_typing = now.family == "insert" or now.family == "select" or now.family == "cmdline"
    return before.family == "insert" and not still_typing
  end,
  CmdlineEnter = function(before, now)
    return before.family ~= "cmdline" and now.family == "cmdline"
  end,
  CmdlineChanged = function(before, now)
    return before.family == "cmdline" and now.family == "cmdline"
  end,
  CmdlineLeave = function(before, now)
    return before.family == "cmdline" and now.family ~= "cmdline"
  end,
  ModeChanged = function(before, now)
    return before.mode ~= now.mode
  end,
  CursorMoved = function(before, now)
    if before.family == "terminal" or now.family == "terminal" then
      -- Within a terminal, it is the program that moves the cursor.
      return now.window ~= before.window
    elseif now.family == "insert" and before.family == "insert" then
      return not state.edited(before, now)
    end
    return now.family ~= "cmdline"
  end,
}

--- Among effects of one rank, the first stays first.
---@param effects PlayerOne.Effect[]
---@param effect PlayerOne.Effect
local function insert_by_rank(effects, effect)
  local place, at = M.place(effect.name), #effects + 1
  while at > 1 and M.place(effects[at - 1].name) > place do
    at = at - 1
  end
  table.insert(effects, at, effect)
end

--- What the action has done so far, the most telling first.
---@param action PlayerOne.Action
---@param now PlayerOne.State
---@param judges PlayerOne.Judge[]
---@return PlayerOne.Effect[]
function M.of(action, now, judges)
  local found, denied = vim.list_slice(action.effects), {}
  ---@type PlayerOne.Verdict
  local verdict = {
    find = function(name)
      if not Action.has(action, name) then
        table.insert(found, { name = name })
      end
    end,
    deny = function(name)
      denied[name] = true
    end,
  }
  for _, judge in ipairs(judges) do
    judge(action, now, verdict)
  end
  local effects = {}
  for _, effect in ipairs(found) do
    local counts = COUNTS_IF[effect.name]
    if not denied[effect.name] and (not counts or counts(action.before, now)) then
      insert_by_rank(effects, effect)
    end
  end
  return effects
end

return M
