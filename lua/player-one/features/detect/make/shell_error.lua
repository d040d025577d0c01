--- Reads the exit status of `:!` and `:make` from `v:shell_error`. An earlier autocmd overwrites that if it runs a
--- command of its own. The event loop turns while it waits for that command, so the status is saved then.
local compat = require("player-one.base.compat")

local M = {}

--- Its autocmd is created once, so that it stays ahead of those that come later.
local GROUP = "PlayerOneShell"

--- The shell command that runs outside any autocmd, or has just ended.
---@type { status?: integer }?
local command

--- A fast event, once for each turn of the event loop.
local function save_status()
  local mode = vim.api.nvim_get_mode().mode
  if mode == "!" and not compat.is_counter_set("autocmd_busy") then
    command = {}
  elseif mode:find("^r") then
    -- The command's output has filled the screen, and its status is not set yet.
    return
  elseif compat.counters.autocmd_busy == 0 then
    command = nil
  elseif command then
    command.status = command.status or vim.v.shell_error
  end
end

---@return boolean
local function is_first()
  return vim.api.nvim_get_autocmds({ event = "ShellCmdPost" })[1].group_name == GROUP
end

---@param on_command fun(status?: integer) called after each shell command
function M.watch(on_command)
  if vim.fn.exists("#" .. GROUP .. "#ShellCmdPost") == 1 then
    return
  end
  vim.api.nvim_create_autocmd({ "ShellCmdPost", "ShellFilterPost" }, {
    group = vim.api.nvim_create_augroup(GROUP, {}),
    desc = "Read the status",
    callback = function(args)
      local ended = command or (is_first() and {})
      command = nil
      if args.event == "ShellCmdPost" then
        on_command(ended and (ended.status or vim.v.shell_error) or nil)
      end
    end,
  })
  if not is_first() then
    assert(compat.uv.new_prepare()):start(save_status)
  end
end

return M
