--- Detects what happens in a prompt that reads its keys with `getchar()`, such as CocList. Typing there counts as
--- typing on the command line. The editor is never idle in such a prompt, and `CursorMoved` does not fire.
---
--- A command that reads a label or a character, as those of flash.nvim and which-key do, is not a prompt. A prompt has
--- a window of its own, outlasts the action that opened it, or echoes each key.
local compat = require("player-one.base.compat")
local keycodes = require("player-one.action.keycodes")
local tracker = require("player-one.action.tracker")

local M = {}

--- These end a prompt, and get the sound of what follows.
local CLOSING_KEYS = keycodes.set("<CR> <kEnter> <Esc> <C-c>")
--- These select an item of its list.
local MOVING_KEYS = keycodes.set("<Up> <Down> <C-n> <C-p> <C-j> <C-k> <PageUp> <PageDown>")

---@param action PlayerOne.Action
---@return boolean
local function has_own_window(action)
  return vim.api.nvim_get_current_win() ~= action.before.window and vim.bo.buftype == "nofile"
end

---@param column integer the screen column of the cursor before the key
---@return boolean
local function has_echoed(column)
  return vim.fn.screenrow() > vim.o.lines - vim.o.cmdheight and vim.fn.screencol() > column
end

--- Ends the action with an effect, if a prompt turns out to wait for a key once the script has dealt with this one.
---@param action PlayerOne.Action
---@param effect string
---@param is_prompt fun(action: PlayerOne.Action): boolean
local function report_if_reading(action, effect, is_prompt)
  vim.schedule(function()
    if tracker.unresolved() == action and compat.is_counter_set("no_mapping") and is_prompt(action) then
      tracker.finish(action, { { name = effect } })
    end
  end)
end

---@type PlayerOne.TypedHook
function M.typed(key)
  local is_pressed = key.reported and key.reported ~= "" and key.source ~= "fed"
  if not is_pressed or CLOSING_KEYS[key.code] or not compat.is_counter_set("no_mapping") then
    return
  end
  local action = tracker.unresolved()
  if not action or action.typed_in ~= "n" then
    return
  end
  local column = vim.fn.screencol()
  report_if_reading(action, MOVING_KEYS[keycodes.simplify(key.code)] and "CursorMoved" or "CmdlineChanged", function()
    return action.began_in_script or has_own_window(action) or has_echoed(column)
  end)
end

---@param group integer
function M.start(group)
  vim.api.nvim_create_autocmd("BufEnter", {
    group = group,
    desc = "Notice a prompt's window",
    callback = function()
      local action = tracker.unresolved()
      if action then
        report_if_reading(action, "CursorMoved", has_own_window)
      end
    end,
  })
end

return M
