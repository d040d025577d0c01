--- Decides whether a `quiet` option or another condition silences the theme. Tracks the UIs and focus for that.
local compat = require("player-one.base.compat")
local mute = require("player-one.host.mute")
local options = require("player-one.base.options")
local replay = require("player-one.action.replay")
local signals = require("player-one.theme.signals")
local transient = require("player-one.theme.transient")

local api = vim.api

local M = {}

local state = { has_ui = false, has_had_ui = false, is_focused = true, is_suspended = false }

--- False in a headless editor, unless the options ask for sound there.
---@return boolean
function M.is_audible()
  return state.has_ui or options.output_given() or not options.current().quiet.headless
end

--- Silences the theme while one of the studio's prompts is open, in whatever window that is.
---@param is_suspended boolean
function M.suspend(is_suspended)
  state.is_suspended = is_suspended
end

--- Whether the user has left this editor running without a UI, as with `:detach`.
---@return boolean
local function is_detached()
  return state.has_had_ui and not state.has_ui
end

---@return boolean
function M.is_silenced_by_focus()
  return options.current().quiet.unfocused == true and not state.is_focused
end

--- The `quiet` option that silences the theme in this buffer, if any.
---@param buffer integer 0 for the current one
---@return string?
function M.reason_in_buffer(buffer)
  local quiet = options.current().quiet
  if #quiet.filetypes > 0 and vim.tbl_contains(quiet.filetypes, vim.bo[buffer].filetype) then
    return "quiet.filetypes"
  elseif #quiet.buftypes > 0 and vim.tbl_contains(quiet.buftypes, vim.bo[buffer].buftype) then
    return "quiet.buftypes"
  end
end

--- Why the theme is silent right now, if it is. This is usually the name of an option or a variable.
---@param name? string the signal or event that is about to play
---@return string?
function M.reason(name)
  local kind, is_alert = replay.kind(signals.is_late(name)), signals.is_alert(name)
  if kind then
    return "quiet." .. kind
  elseif compat.is_cascading() then
    return "it was repeated for another cursor"
  elseif not options.current().is_enabled then
    return "is_enabled"
  elseif mute.reason() then
    return mute.reason()
  elseif not is_alert and (state.is_suspended or vim.b.player_one_window) then
    return "you were in the mixer or the studio"
  elseif not M.is_audible() and not (is_alert and is_detached()) then
    return "quiet.headless"
  elseif M.is_silenced_by_focus() then
    return "quiet.unfocused"
  elseif is_alert then
    -- An alert has nothing to do with the buffer that the cursor is in.
    return options.silenced_by()
  end
  return M.reason_in_buffer(0) or options.silenced_by()
end

---@return boolean
function M.is_user_present()
  return state.is_focused and not is_detached()
end

---@param has_ui boolean
local function set_has_ui(has_ui)
  state.has_ui = has_ui
  state.has_had_ui = state.has_had_ui or has_ui
end

--- Starts tracking the editor's UIs and focus.
---@param on_ui fun() called when a UI attaches or detaches
function M.watch(on_ui)
  set_has_ui(#api.nvim_list_uis() > 0)
  local group = api.nvim_create_augroup("PlayerOneQuiet", { clear = true })
  api.nvim_create_autocmd({ "UIEnter", "UILeave" }, {
    group = group,
    desc = "Track whether a UI is attached",
    callback = function(args)
      set_has_ui(args.event == "UIEnter" or #api.nvim_list_uis() > 0)
      on_ui()
    end,
  })
  api.nvim_create_autocmd("VimLeavePre", { group = group, desc = "Note a restart", callback = transient.mark_restart })
  api.nvim_create_autocmd({ "FocusGained", "FocusLost" }, {
    group = group,
    desc = "Track whether the editor has the focus",
    callback = function(args)
      state.is_focused = args.event == "FocusGained"
    end,
  })
end

return M
