--- Attaches a theme to the editor: creates its autocmds, follows the user's keys, and starts the host.
local action = require("player-one.action")
local bindings = require("player-one.theme.bindings")
local history = require("player-one.theme.history")
local host_sync = require("player-one.theme.host_sync")
local plain = require("player-one.theme.plain")
local quiet = require("player-one.theme.quiet")
local transient = require("player-one.theme.transient")

local M = {}

---@class PlayerOne.Attached
---@field theme PlayerOne.LoadedTheme
---@field bindings PlayerOne.Bindings
---@field signals? PlayerOne.SignalsFeature only if the theme has signals or `by_user`

---@type PlayerOne.Attached?
local attached
local has_played_start = false

---@param current PlayerOne.Attached
---@param binding PlayerOne.Binding
---@param args PlayerOne.Args
local function on_autocmd(current, binding, args)
  if current.signals then
    current.signals.on_autocmd(binding, args)
  end
  if not binding.plain then
    return
  elseif args.event == "VimEnter" and #current.theme.unread_packs > 0 then
    -- `prepare_host` plays it when the pack has been read.
    return
  elseif args.event == "VimEnter" and quiet.is_audible() then
    has_played_start = true
  end
  plain.play(current.theme, binding.plain, args, current.signals and current.signals.pending)
end

--- Starts the host before the first sound is needed, and plays the start-up sound if VimEnter has been missed.
local function prepare_host()
  if not attached or not quiet.is_audible() or vim.v.exiting ~= vim.NIL then
    return
  end
  host_sync.ensure(attached.theme)
  if vim.v.vim_did_enter == 0 then
    return
  end
  transient.decide()
  if not has_played_start and #attached.theme.unread_packs == 0 then
    has_played_start = true
    local args = { event = "VimEnter", buf = vim.api.nvim_get_current_buf(), file = "", match = "" }
    plain.play(attached.theme, attached.bindings.at_start, args)
  end
end

function M.detach()
  if attached and attached.signals then
    attached.signals.stop()
  end
  attached = nil
  action.stop()
  bindings.clear_autocmds()
end

--- Replaces the theme that was attached.
---@param theme PlayerOne.LoadedTheme
---@param keep_cleared? boolean autocmds that the user has cleared stay cleared
function M.attach(theme, keep_cleared)
  local cleared = keep_cleared and attached and bindings.cleared_events(attached.bindings) or {}
  M.detach()
  ---@type PlayerOne.Attached
  local current = { theme = theme, bindings = bindings.index(theme.entries, theme.levels) }
  attached = current
  bindings.create_autocmds(current.bindings, function(binding, args)
    on_autocmd(current, binding, args)
  end, cleared)
  if current.bindings.needs_signals then
    current.signals = require("player-one.features.signals")
    current.signals.start(current)
  else
    action.start({
      ended = function(ended)
        history.add_silent(ended)
      end,
    })
  end
  quiet.watch(prepare_host)
  vim.schedule(prepare_host)
end

--- Plays the theme's entries for a signal, which may be a custom one.
---@param name string
---@param data? any passed to a function callback as `args.data`
function M.emit(name, data)
  if vim.in_fast_event() then
    vim.schedule_wrap(M.emit)(name, data)
  elseif attached and attached.signals then
    attached.signals.emit(name, data)
  end
end

return M
