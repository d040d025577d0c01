--- When theme sounds keep quiet.
local action = require("player-one.action")
local config = require("player-one.config")

local api = vim.api

local M = {}

local counters = require("player-one.compat").counters()
local has_ui, focused = false, true
local wrapped_paste = false

--- Asking `vim.g` and `vim.b` costs a trigger about as much as sending it, but nothing tells us when they change.
---@return boolean
function M.switched_on()
  if vim.in_fast_event() then
    return true
  end
  local global, buffer = vim.g.player_one, vim.b.player_one
  return global ~= false and global ~= 0 and buffer ~= false and buffer ~= 0
end

--- Whether anyone is there to hear the theme.
---@return boolean
function M.has_audience()
  return has_ui or config.output_given or not config.options.quiet.headless
end

--- Whether the editor is acting out keys or commands that the user is not typing now.
---@return boolean
function M.replaying()
  local quiet = config.options.quiet
  if not counters then
    return quiet.macro and vim.fn.reg_executing() ~= "" or false
  elseif counters.global_busy ~= 0 then
    return quiet.global
  end
  return quiet.normal and counters.ex_normal_busy ~= 0 or quiet.macro and counters.reg_executing ~= 0 or false
end

--- `late` is for events that fire only once the editor is idle again, after the replay that caused them.
---@param late boolean
---@return boolean
function M.allows(late)
  local quiet = config.options.quiet
  if M.replaying() or (late and action.last().replayed) then
    return false
  end
  return M.has_audience()
    and (focused or not quiet.unfocused)
    and not (quiet.filetypes[1] and vim.tbl_contains(quiet.filetypes, vim.bo.filetype))
    and not (quiet.buftypes[1] and vim.tbl_contains(quiet.buftypes, vim.bo.buftype))
    and M.switched_on()
end

--- `:global` may move the cursor without a key or an event on the way.
local function note_command()
  local name = vim.fn.getcmdtype() == ":" and vim.fn.getcmdline():match("^[%s%d%%:.,;$'<>+-]*(%a+)") or ""
  local quiet = config.options.quiet
  local is_global = name ~= "" and (vim.startswith("global", name) or vim.startswith("vglobal", name))
  if is_global and quiet.global or #name > 3 and vim.startswith("normal", name) and quiet.normal then
    action.last().replayed = true
  end
end

--- Follows the editor's state. `on_ui` runs when a UI attaches.
---@param on_ui fun()
function M.watch(on_ui)
  has_ui = #api.nvim_list_uis() > 0
  local group = api.nvim_create_augroup("PlayerOneQuiet", { clear = true })
  api.nvim_create_autocmd({ "UIEnter", "UILeave", "FocusGained", "FocusLost", "CmdlineLeave" }, {
    group = group,
    desc = "Know when to be quiet",
    callback = function(args)
      if args.event == "CmdlineLeave" then
        note_command()
      elseif args.event:sub(1, 2) == "UI" then
        has_ui = args.event == "UIEnter" or #api.nvim_list_uis() > 0
        on_ui()
      else
        focused = args.event == "FocusGained"
      end
    end,
  })
  if config.options.quiet.paste and not wrapped_paste then
    -- Wrapping is the documented way to learn of a paste. Others may wrap ours, so it stays.
    wrapped_paste = true
    local paste = vim.paste
    vim.paste = function(...)
      local result = paste(...)
      action.begin("").replayed = config.options.quiet.paste
      return result
    end
  end
end

return M
