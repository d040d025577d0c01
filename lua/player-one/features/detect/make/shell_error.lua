--- Reads the exit status of `:!` and `:make`. `ShellCmdPost` alone is not enough: plugins fire it without a command,
--- and an earlier autocmd may overwrite `v:shell_error`. The event loop turns during each command, so it is watched.
local compat = require("player-one.base.compat")

local M = {}

local GROUP = "PlayerOneShell"

--- The last `:!` or `:make`: the event whose autocmd has run it, the status of the last command outside that event,
--- and its own status.
---@type { event?: integer, outer_status: integer, status?: integer }?
local command

--- A fast event, once for each turn of the event loop.
local function save_status()
  local mode, event = vim.api.nvim_get_mode().mode, compat.counters.autocmd_match
  if mode == "!" and command and command.event == event then
    command.status = nil
  elseif mode == "!" then
    command = { event = event, outer_status = command and command.status or vim.v.shell_error }
  elseif not command or mode:find("^r") then
    -- At a prompt, the command's output has filled the screen, and its status is not set yet.
    return
  elseif event == 0 then
    command = nil
  else
    command.status = command.status or vim.v.shell_error
  end
end

---@param on_command fun(status: integer) called after each shell command
function M.watch(on_command)
  if vim.fn.exists("#" .. GROUP .. "#ShellCmdPost") == 1 then
    return
  end
  assert(compat.uv.new_prepare()):start(save_status)
  vim.api.nvim_create_autocmd("ShellCmdPost", {
    group = vim.api.nvim_create_augroup(GROUP, {}),
    desc = "Read the status",
    callback = function()
      local ended = command
      command = nil
      if ended and ended.event and ended.event == compat.counters.autocmd_match then
        on_command(ended.outer_status)
      elseif ended then
        on_command(ended.status or vim.v.shell_error)
      end
    end,
  })
end

return M
