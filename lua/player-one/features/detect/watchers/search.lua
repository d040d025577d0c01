--- Detects `search_wrap` and `search_miss` for search commands, but not for the `search()` calls of plugins.
local compat = require("player-one.base.compat")
local editor_state = require("player-one.action.editor_state")
local effects = require("player-one.features.detect.effects")
local keycodes = require("player-one.action.keycodes")
local tracker = require("player-one.action.tracker")

local M = {}

local SEARCH_KEYS = keycodes.set("n N * #")
local NOT_FOUND = { E486 = true, E384 = true, E385 = true }
local POLL_MS = 5

local state = {
  --- The last action that searched.
  ---@type PlayerOne.Action?
  searching = nil,
  --- `v:errmsg` before it. A miss shows only there.
  errmsg = "",
  has_wrapped = false,
  timer = compat.uv.new_timer(),
}

--- Safe in a fast event.
---@param action PlayerOne.Action
---@param may_be_repeated boolean a repeated miss leaves `v:errmsg` as it was, so the caller needs another sign of it
---@return boolean
local function has_missed(action, may_be_repeated)
  if state.searching ~= action or not NOT_FOUND[vim.v.errmsg:sub(1, 4)] then
    return false
  end
  return vim.v.errmsg ~= state.errmsg or (may_be_repeated and not state.has_wrapped)
end

--- If the error message does not fit, as with 'cmdheight' 0, a hit-enter prompt keeps the editor from being idle. Only
--- a timer's fast event runs then.
---@param action PlayerOne.Action
local function poll_for_miss(action)
  local resolve = effects.prepare_signal(action, "search_miss")
  if not resolve then
    return
  end
  state.timer:start(POLL_MS, POLL_MS, function()
    local is_at_prompt = vim.api.nvim_get_mode().mode:find("^r") ~= nil
    if has_missed(action, is_at_prompt) then
      resolve()
    end
    if tracker.unresolved() ~= action or is_at_prompt then
      state.timer:stop()
    end
  end)
end

---@param action PlayerOne.Action
local function watch(action)
  if state.searching ~= action then
    state.searching, state.errmsg, state.has_wrapped = action, vim.v.errmsg, false
    poll_for_miss(action)
  end
end

---@type PlayerOne.KeyHook
function M.key(action, key, mode)
  if SEARCH_KEYS[key] and editor_state.takes_commands(mode) then
    watch(action)
  end
end

function M.CmdlineLeave()
  local action = tracker.unresolved()
  if action and vim.fn.getcmdtype():find("[/?]") and not vim.v.event.abort then
    watch(action)
  end
end

function M.SearchWrapped()
  if state.searching and state.searching == tracker.unresolved() then
    state.has_wrapped = true
    effects.add("search_wrap")
  end
end

---@type PlayerOne.InferHook
function M.infer(action, now, inference)
  if state.searching ~= action then
    return
  end
  local has_stayed = not editor_state.moved(action.before, now) and not editor_state.edited(action.before, now)
  local names_pattern = vim.endswith(vim.v.errmsg, ": " .. vim.fn.getreg("/"))
  if has_missed(action, has_stayed and names_pattern) then
    inference.add("search_miss")
  end
end

return M
