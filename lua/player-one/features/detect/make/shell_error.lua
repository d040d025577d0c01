--- Reads the exit status of `:!` and `:make` from `v:shell_error`. An earlier autocmd overwrites that if it runs a
--- command of its own. The event loop turns while it waits for that command, so the status is saved then.
local compat = require("player-one.base.compat")

local M = {}

--- Its autocmd is created once, so that it stays ahead of those that come later.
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
  elseif command and not mode:find("^r") then
    -- At a prompt, the command's output has filled the screen, and its status is not set yet.
    command.status = command.status or vim.v.shell_error
  end
end

---@return integer
local function read_status()
  if command and command.event and command.event == compat.counters.autocmd_match then
    return command.outer_status
  end
  return command and command.status or vim.v.shell_error
end

---@param on_command fun(status: integer) called after each shell command
function M.watch(on_command)
  if vim.fn.exists("#" .. GROUP .. "#ShellCmdPost") == 1 then
    return
  elseif vim.api.nvim_get_autocmds({ event = "ShellCmdPost" })[1] then
    assert(compat.uv.new_prepare()):start(save_status)
  end
  vim.api.nvim_create_autocmd("ShellCmdPost", {
    group = vim.api.nvim_create_augroup(GROUP, {}),
    desc = "Read the status",
    callback = function()
      on_command(read_status())
      command = nil
    end,
  })
end

return M
