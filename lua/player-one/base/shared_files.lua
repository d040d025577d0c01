--- The files that all of the user's editors and agents' hooks share. src/shared/ has the host's side.
local getenv = require("player-one.base.compat").getenv
local list = require("player-one.base.path").list
local uv = require("player-one.base.compat").uv

local M = {}

--- Machines may share a home folder.
local MACHINE = (uv.os_gethostname() or ""):gsub("%W", "")

--- The folder is outside Neovim's own, because those differ with `NVIM_APPNAME`.
---@param name string
---@return string
function M.path(name)
  local windows_home = vim.fn.has("win32") == 1 and getenv("LOCALAPPDATA")
  return ("%s/player-one/%s"):format(
    getenv("XDG_STATE_HOME") or windows_home or uv.os_homedir() .. "/.local/state",
    name
  )
end

---@return string
function M.own_record()
  return M.path(("editors/%s-%d.msgpack"):format(MACHINE, uv.os_getpid()))
end

--- The records of editors, the most recently visited first. `is_running` is nil for one on another machine.
---@return { file: string, visited_at: number, is_running?: boolean }[]
function M.records()
  local records = {}
  for _, name in ipairs(list(M.path("editors"))) do
    local file, machine, pid = M.path("editors/" .. name), name:match("^(%w*)%-(%d+)%.msgpack$")
    local stat = pid and uv.fs_stat(file)
    if stat then
      local record = { file = file, visited_at = stat.mtime.sec + stat.mtime.nsec / 1e9 }
      if machine == MACHINE then
        record.is_running = uv.kill(assert(tonumber(pid)), 0) == 0
      end
      table.insert(records, record)
    end
  end
  table.sort(records, function(a, b)
    return a.visited_at > b.visited_at
  end)
  return records
end

return M
