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
  --- A miss shows only in `v:errmsg`. That is cleared before a search, so that a repeated miss shows too. This is the
  --- value to restore afterwards.
  ---@type string?
  saved_errmsg = nil,
  timer = compat.uv.new_timer(),
}

---@param action PlayerOne.Action
---@return boolean
local function has_missed(action)
  return state.searching == action and state.saved_errmsg ~= nil and NOT_FOUND[vim.v.errmsg:sub(1, 4)] == true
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
    if has_missed(action) then
      resolve()
    end
    if tracker.unresolved() ~= action or vim.api.nvim_get_mode().mode:find("^r") then
      state.timer:stop()
    end
  end)
end

---@param action PlayerOne.Action
local function watch(action)
  if state.searching ~= action then
    state.searching = action
    state.saved_errmsg = state.saved_errmsg or vim.v.errmsg
    vim.v.errmsg = ""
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
    effects.add("search_wrap")
  end
end

---@type PlayerOne.InferHook
function M.infer(action, _, inference)
  if has_missed(action) then
    inference.add("search_miss")
  end
end

function M.idle()
  state.timer:stop()
  if state.saved_errmsg and vim.v.errmsg == "" then
    vim.v.errmsg = state.saved_errmsg
  end
  state.saved_errmsg = nil
end

return M
