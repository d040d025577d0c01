--- Reads the exit status of `:!` and `:make` from `v:shell_error`, unless another autocmd has overwritten that by
--- running a command of its own.
local compat = require("player-one.base.compat")

local M = {}

--- Its autocmd is created once, so that it stays ahead of those that come later.
local GROUP = "PlayerOneShell"

--- Whether the last child process ended outside any autocmd. False where that cannot be known.
local is_intact = false

---@return boolean
local function is_first()
  return vim.api.nvim_get_autocmds({ event = "ShellCmdPost" })[1].group_name == GROUP
end

--- Windows has no such signal.
local function watch_children()
  if vim.fn.has("win32") == 0 then
    assert(compat.uv.new_signal()):start("sigchld", function()
      is_intact = compat.counters.autocmd_busy == 0
    end)
  end
end

---@param on_command fun(status?: integer) called after each shell command
function M.watch(on_command)
  if vim.fn.exists("#" .. GROUP .. "#ShellCmdPost") == 1 then
    return
  end
  vim.api.nvim_create_autocmd("ShellCmdPost", {
    group = vim.api.nvim_create_augroup(GROUP, {}),
    desc = "Read the status",
    callback = function()
      on_command((is_intact or is_first()) and vim.v.shell_error or nil)
    end,
  })
  if not is_first() then
    watch_children()
  end
end

return M
