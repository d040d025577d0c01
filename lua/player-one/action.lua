--- What the last key has set off. One key is one action, and an action gives one sound.
local uv = require("player-one.compat").uv

local M = {}

--- An action is over after this long, so that it does not colour what timers and other programs do next.
local LASTS_MS = 300

---@class PlayerOne.Action
---@field key string
---@field previous string the key before it
---@field mode string
---@field at integer
---@field sounded? boolean any entry has sounded for it
---@field signalled? boolean a signal has sounded for it
---@field replayed? boolean a macro, `:normal`, `:global` or a paste made it

---@type PlayerOne.Action
local action = { key = "", previous = "", mode = "n", at = 0 }

---@param key string
function M.begin(key)
  action = { key = key, previous = action.key, mode = vim.api.nvim_get_mode().mode, at = uv.now() }
  return action
end

---@return PlayerOne.Action
function M.current()
  return uv.now() - action.at > LASTS_MS and M.begin("") or action
end

--- The last action, however long its command took.
---@return PlayerOne.Action
function M.last()
  return action
end

return M
