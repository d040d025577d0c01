--- Decides which desktop a remote editor belongs to: that of its login, and afterwards always the same one.
local location = require("player-one.host.location")
local login = require("player-one.features.remote.login")
local socket_file = require("player-one.features.remote.socket_file")
local uv = require("player-one.base.compat").uv

local M = {}

local state = {
  --- Nil for a socket that the user has named.
  ---@type PlayerOne.Login?
  login = nil,
  --- The id of the editor's desktop, once it has one.
  ---@type string?
  desktop = nil,
  --- The editor has taken a desktop without knowing whose it is.
  is_guessed = false,
}

function M.reset()
  state.login, state.desktop, state.is_guessed = nil, nil, false
end

--- Whether the editor is in tmux and has no desktop yet. Someone with a desktop may still attach to it.
---@return boolean
function M.depends_on_client()
  return login.is_in_tmux() and not state.desktop and not location.named_socket()
end

local function update_login()
  if state.login and not M.depends_on_client() then
    return
  end
  state.login = login.find()
  state.desktop = state.login.socket and socket_file.desktop_of(state.login.socket)
end

--- The sockets that may lead to the editor's desktop, the best first. Some may be dead.
---@return string[]
function M.sockets()
  if location.named_socket() then
    return { location.named_socket() }
  end
  update_login()
  if state.login.is_detached then
    return {}
  elseif not state.desktop then
    -- Some SSH servers make the socket as root. That cannot be used, but it gets a message.
    local may_be_roots = not state.login.sshd and location.is_over_ssh()
    return vim.list_extend(socket_file.list(uv.getuid()), may_be_roots and socket_file.list(0) or {})
  end
  local paths = vim.tbl_filter(function(path)
    return socket_file.desktop_of(path) == state.desktop and path ~= state.login.socket
  end, socket_file.list(uv.getuid()))
  if state.login.socket then
    -- In a multiplexer, the user is at the newest login.
    table.insert(paths, login.is_in_multiplexer() and #paths + 1 or 1, state.login.socket)
  end
  return paths
end

--- Whether one of `sockets` is known to belong to another login.
---@param listener? integer the process that listens on it
---@return boolean
function M.is_foreign(listener)
  if state.desktop or not state.login then
    return false
  end
  return listener ~= nil and state.login.sshd ~= nil and listener ~= state.login.sshd
end

--- Makes a socket's desktop the editor's own, unless it has one.
---@param path string
---@param listener? integer
---@return boolean is_new_guess
function M.adopt(path, listener)
  if state.desktop or not state.login then
    return false
  end
  state.desktop = socket_file.desktop_of(path)
  state.is_guessed = listener == nil or listener ~= state.login.sshd
  return state.is_guessed
end

---@return string?
function M.desktop_id()
  return state.desktop
end

---@return boolean
function M.is_guessed()
  return state.is_guessed
end

--- Whether the login has asked for a socket that the server never made. In screen and Zellij, it may be long over.
---@return boolean
function M.was_refused()
  local socket = state.login and state.login.socket
  local is_current = login.is_in_tmux() or not login.is_in_multiplexer()
  return socket ~= nil and is_current and not uv.fs_lstat(socket)
end

return M
