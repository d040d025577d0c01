--- Finds the sockets that lead to a desktop: the one that the user has named, or those of `player-one ssh`. Checks that
--- a socket is the user's own, and watches for new ones.
local list = require("player-one.base.path").list
local location = require("player-one.host.location")
local uv = require("player-one.base.compat").uv

local M = {}

--- src/cli/ssh/login.ts makes these names. Their first 16 digits are the desktop's id.
local SSH_FOLDER, SSH_NAME = "/tmp", "^player%-one%-%x+%.sock$"
--- A socket's file exists a moment before it accepts connections.
local SETTLE_MS = 100
--- For a machine that has reached its limit on watchers, and for macOS, whose watchers miss sockets.
local POLL_MS = 1000
local STICKY, GROUP_WRITE, OTHERS_WRITE = 512, 16, 2

--- Not every Neovim has the library `bit`.
---@param mode integer
---@param flag integer
---@return boolean
local function has_flag(mode, flag)
  return math.floor(mode / flag) % 2 == 1
end

--- Connecting to a socket needs the permission to write.
---@param mode integer
---@return boolean
local function others_can_write(mode)
  return has_flag(mode, GROUP_WRITE) or has_flag(mode, OTHERS_WRITE)
end

--- Whether no other user can replace what is in this folder, or the folder itself.
---@param folder string without symbolic links
---@return boolean
local function is_safe_folder(folder)
  local stat = uv.fs_stat(folder)
  if not stat or (stat.uid ~= uv.getuid() and stat.uid ~= 0) then
    return false
  end
  if others_can_write(stat.mode) and not has_flag(stat.mode, STICKY) then
    return false
  end
  return folder == "/" or is_safe_folder(vim.fn.fnamemodify(folder, ":h"))
end

--- Resolves the path of a socket that only this user can use or replace. For a missing file, both results are nil.
---@param path string
---@return string? real_path, string? problem
function M.verify(path)
  if not uv.getuid then
    return nil, "socket: an editor on Windows cannot play through another machine"
  end
  local real_path = uv.fs_realpath(vim.fn.fnamemodify(path, ":p"))
  local stat = real_path and uv.fs_lstat(real_path)
  local cause
  if not real_path or not stat then
    return nil
  elseif stat.type ~= "socket" then
    cause = "is not a socket"
  elseif stat.uid == 0 and uv.getuid() ~= 0 and not location.named_socket() then
    return nil, "the SSH server has made the sound's socket as root"
  elseif stat.uid ~= uv.getuid() then
    cause = "belongs to another user"
  elseif others_can_write(stat.mode) then
    cause = "can be used by other users"
  elseif not is_safe_folder(vim.fn.fnamemodify(real_path, ":h")) then
    cause = "is in a folder that other users can change"
  else
    return real_path
  end
  return nil, ("socket: %s %s"):format(path, cause)
end

--- The sockets of `player-one ssh` that this user owns, the newest first. Anyone can put other files among them.
---@param uid integer
---@return string[]
function M.list(uid)
  local times = {}
  for _, name in ipairs(list(SSH_FOLDER)) do
    local path = SSH_FOLDER .. "/" .. name
    local stat = name:find(SSH_NAME) and uv.fs_lstat(path)
    if stat and stat.type == "socket" and stat.uid == uid then
      times[path] = stat.mtime.sec + stat.mtime.nsec / 1e9
    end
  end
  local paths = vim.tbl_keys(times)
  table.sort(paths, function(a, b)
    return times[a] > times[b]
  end)
  return paths
end

--- The named socket, or else all that this user has from `player-one ssh`.
---@return string[]
function M.all()
  return location.named_socket() and { location.named_socket() } or M.list(uv.getuid())
end

---@param path string a socket of `player-one ssh`
---@return string id
function M.desktop_of(path)
  return (path:match("player%-one%-(%x+)%.sock$") or path):sub(1, 16)
end

--- Deletes a dead socket of `player-one ssh`, which sshd never does. If ssh is still forwarding it, each further
--- connection would print an error over the screen.
---@param path string
function M.remove_dead(path)
  local stat = path ~= location.named_socket() and uv.fs_lstat(path)
  -- A new one may not be accepting connections yet.
  if stat and os.time() - stat.mtime.sec > 1 then
    uv.fs_unlink(path)
  end
end

--- A key that distinguishes a socket from an earlier one of the same name.
---@param path string
---@return string?
local function identity_of(path)
  local stat = uv.fs_stat(path)
  return stat and ("%s %d %d"):format(path, stat.mtime.sec, stat.mtime.nsec)
end

--- Calls back with the path of each socket that appears from now on.
---@param on_new fun(path: string)
---@return fun() stop
function M.watch(on_new)
  local named = location.named_socket()
  local folder = named and vim.fn.fnamemodify(named, ":p:h") or SSH_FOLDER
  local named_file = named and vim.fn.fnamemodify(named, ":t")
  local known = {}

  ---@param report fun(path: string)
  local function scan(report)
    for _, path in ipairs(M.all()) do
      local identity = identity_of(path)
      if identity and not known[identity] then
        known[identity] = true
        report(path)
      end
    end
  end

  local timer, watcher, poller = assert(uv.new_timer()), assert(uv.new_fs_event()), assert(uv.new_fs_poll())
  local function scan_soon()
    timer:start(SETTLE_MS, 0, function()
      vim.schedule_wrap(scan)(on_new)
    end)
  end
  local function on_event(_, name)
    if not name or name == named_file or name:find(SSH_NAME) then
      scan_soon()
    end
  end
  local is_watching = uv.os_uname().sysname == "Linux" and watcher:start(folder, {}, on_event)
  if not is_watching then
    poller:start(folder, POLL_MS, scan_soon)
  end
  scan(function() end)
  return function()
    timer:close()
    watcher:close()
    poller:close()
  end
end

return M
