--- Tracks which theme entry's callback is running, and whether sounds are on `hold`. A callback uses the same playing
--- functions as any script, and they look here for the entry's options and level.
local M = {}

--- One run of a theme entry.
---@class PlayerOne.Invocation
---@field entry PlayerOne.Entry
---@field id? integer set by `run`
---@field key? string the name of the key, for a keystroke signal
---@field gain number the entry's level
---@field is_alert boolean it is for a result or for attention
---@field is_greeting boolean it is a start or quit sound, of which editors that start or quit together play one
---@field is_startup boolean it is for VimEnter, so its sounds wait for the host however long that takes to start

local state = {
  ---@type PlayerOne.Invocation?
  current = nil,
  last_id = 0,
  is_alert = false,
  is_holding = false,
  --- The invocation that called `hold`. Nil if a script did.
  ---@type PlayerOne.Invocation?
  holder = nil,
}

---@param invocation? PlayerOne.Invocation
---@param is_alert boolean
---@param callback function
---@param ... any its arguments
---@return boolean ok, any first, any second as from `pcall`
local function run_as(invocation, is_alert, callback, ...)
  local outer, was_alert = state.current, state.is_alert
  state.current, state.is_alert = invocation, is_alert
  local ok, first, second = pcall(callback, ...)
  state.current, state.is_alert = outer, was_alert
  return ok, first, second
end

---@param invocation PlayerOne.Invocation
---@param callback function
---@param ... any its arguments
---@return boolean ok, any err
function M.run(invocation, callback, ...)
  state.last_id = state.last_id + 1
  invocation.id = state.last_id
  return run_as(invocation, invocation.is_alert, callback, ...)
end

--- Runs `callback` as if no entry were running, and returns its first two results.
---@param is_alert boolean whether the sounds that it plays are alerts
---@param callback function
---@param ... any its arguments
---@return any, any
function M.outside(is_alert, callback, ...)
  local ok, first, second = run_as(nil, is_alert, callback, ...)
  if not ok then
    error(first, 0)
  end
  return first, second
end

---@return PlayerOne.Invocation?
function M.current()
  return state.current
end

--- Whether a sound that is played now is an alert.
---@return boolean
function M.is_alert()
  return state.is_alert
end

function M.hold()
  state.is_holding, state.holder = true, state.current
end

function M.release()
  state.is_holding, state.holder = false, nil
end

--- Whether a sound that is played now waits for `release`. A script's `hold` does not delay the theme's sounds,
--- except speech, which plays outside its entry's context.
---@return boolean
function M.is_held()
  return state.is_holding and (state.current == nil or state.current == state.holder)
end

return M
