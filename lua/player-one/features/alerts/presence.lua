--- Tells whether the user is there, for `quiet.present` and for reminders. For a terminal other than the editor's, the
--- sign is the access time of its device, which the system renews at a key. Linux does so every 8 s at most.
local uv = require("player-one.base.compat").uv

local M = {}

--- What `quiet.present = true` stands for.
local DEFAULT_SECONDS = 15

---@param option? boolean|number `quiet.present`
---@return number seconds after a key in which the user counts as present
function M.seconds(option)
  if option == true then
    return DEFAULT_SECONDS
  end
  return tonumber(option) or 0
end

--- The device of a process's terminal. Nil if it has none, and on Windows.
---@param pid integer
---@return string?
function M.terminal_of(pid)
  if vim.fn.has("win32") == 1 or vim.fn.executable("ps") == 0 then
    return nil
  end
  local name = vim.fn.system({ "ps", "-o", "tty=", "-p", tostring(pid) }):match("^%s*(%a[%w/]+)%s*$")
  return name and "/dev/" .. name
end

---@param terminal? string
---@return integer? time in seconds since 1970
function M.last_key_at(terminal)
  local stat = terminal and uv.fs_stat(terminal)
  return stat and stat.atime.sec or nil
end

---@param terminal? string
---@param option? boolean|number
---@return boolean
function M.is_at_terminal(terminal, option)
  return os.time() - (M.last_key_at(terminal) or 0) < M.seconds(option)
end

return M
