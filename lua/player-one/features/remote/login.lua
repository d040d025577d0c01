--- Finds out which ssh login an editor belongs to. Several people may share one account on a server, and with it their
--- sockets and their tmux server.
local files = require("player-one.base.files")
local getenv = require("player-one.base.compat").getenv
local uv = require("player-one.base.compat").uv

local M = {}

local VARIABLE = "LC_PLAYER_ONE_SOCKET"
--- For `getsockopt()` on Linux.
local SOL_SOCKET, SO_PEERCRED = 1, 17

--- With none of these fields, nothing is known about the login.
---@class PlayerOne.Login
---@field socket? string the socket that `player-one ssh` has asked for. Only some servers pass that on
---@field sshd? integer the id of the process that serves the login, and listens on its sockets
---@field is_detached? boolean the editor is in a tmux session that nobody is attached to

---@return boolean
function M.is_in_tmux()
  return getenv("TMUX") ~= nil
end

--- Whether the editor can outlive its login, and be attached from another.
---@return boolean
function M.is_in_multiplexer()
  return M.is_in_tmux() or getenv("STY") ~= nil or getenv("ZELLIJ") ~= nil
end

--- Unlike `system()`, this leaves `v:shell_error` alone.
---@param command string
---@return string
local function output_of(command)
  local pipe = assert(io.popen("exec 2>/dev/null </dev/null; " .. command))
  local text = pipe:read("*a")
  pipe:close()
  return text or ""
end

--- The nearest sshd among a process's ancestors. It needs /proc.
---@param pid? integer
---@return integer?
local function sshd_above(pid)
  while pid and pid > 1 do
    local name, parent = (files.read(("/proc/%d/stat"):format(pid)) or ""):match("%((.*)%) %S+ (%d+)")
    if name and vim.startswith(name, "sshd") then
      return pid
    end
    pid = tonumber(parent or "")
  end
end

--- A pane inherits its variables from whoever has started the tmux server, so they say nothing about its user.
---@return PlayerOne.Login
local function login_of_tmux_client()
  local clients = output_of([[tmux list-clients -t "$TMUX_PANE" -F '#{client_activity} #{client_pid}' && echo ok]])
  local client, latest = nil, -1
  for activity, pid in clients:gmatch("(%d+) (%d+)") do
    if tonumber(activity) > latest then
      client, latest = tonumber(pid), assert(tonumber(activity))
    end
  end
  if not client then
    return { is_detached = clients == "ok\n" }
  end
  local environment = output_of("ps eww -o command= -p " .. client)
  return { socket = environment:match(" " .. VARIABLE .. "=(%S+)"), sshd = sshd_above(client) }
end

--- The login that has opened the editor, or in tmux the one that was last active in its session.
---@param pid? integer the process that has started this one, if that is no longer its parent
---@return PlayerOne.Login
function M.find(pid)
  if M.is_in_tmux() then
    return login_of_tmux_client()
  end
  return { socket = getenv(VARIABLE), sshd = sshd_above(pid or uv.os_getppid()) }
end

--- The id of the process that listens at the other end of a connected pipe. It needs Linux and LuaJIT.
---@param pipe uv.uv_pipe_t
---@return integer?
function M.listener_of(pipe)
  local has_ffi, ffi = pcall(require, "ffi")
  if not has_ffi or ffi.os ~= "Linux" then
    return nil
  end
  -- Under a name of our own, because other plugins share these declarations.
  ffi.cdef([[int player_one_getsockopt(int, int, int, int *, int *) __asm__("getsockopt");]])
  local credentials, size = ffi.new("int[3]"), ffi.new("int[1]", 12)
  local result = ffi.C.player_one_getsockopt(pipe:fileno(), SOL_SOCKET, SO_PEERCRED, credentials, size)
  if result == 0 and size[0] == 12 and credentials[0] > 0 then
    return credentials[0]
  end
end

return M
