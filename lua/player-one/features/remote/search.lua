--- Chooses the desktop, which is the machine whose `player-one ssh` or `serve` plays this editor's sounds. It searches
--- at the start, when a socket appears and after a stall. It never polls, since ssh prints each failed connection.
local Link = require("player-one.features.remote.link")
local channel = require("player-one.host.channel")
local log = require("player-one.base.log")
local login = require("player-one.features.remote.login")
local ownership = require("player-one.features.remote.ownership")
local remote_process = require("player-one.features.remote.process")
local report = require("player-one.base.report")
local socket_file = require("player-one.features.remote.socket_file")

local M = {}

--- The desktop acknowledges every 32 messages, so this many without any answer suggest a stall.
local MAX_UNANSWERED = 48
local PING_TIMEOUT_MS = 1500
local FULL_RETRY_MS = 5000
local KEY_LISTENER = vim.api.nvim_create_namespace("player-one-remote")
local GUESSED = "sound goes to %s, which may not be your desktop"
local REFUSED = "the SSH server has not forwarded the sound's socket"

---@class PlayerOne.RemoteHandlers
---@field on_connect fun(process: PlayerOne.Process, is_same_socket: boolean) it replaces any other host
---@field on_exit fun(problem?: string) the current link has closed
---@field on_none fun(problem?: string) `connect` has found no desktop

local state = {
  ---@type PlayerOne.RemoteHandlers?
  handlers = nil,
  --- The last link. It may have closed.
  ---@type PlayerOne.Link?
  link = nil,
  --- The socket of the last link, as it was listed.
  ---@type string?
  path = nil,
  --- Increases with each search, so that the result of an earlier one is ignored.
  search = 0,
  --- The messages that were sent since the desktop's event at `since`.
  unanswered = { since = 0, count = 0 },
  ---@type fun()?
  stop_watching = nil,
}

local search

--- Pings the desktop, and tries the other sockets if no answer comes soon.
local function leave_link_if_stalled()
  local link, is_answered = state.link, false
  channel.call(function()
    is_answered = true
  end, "ping")
  vim.defer_fn(function()
    if is_answered or link ~= state.link then
      return
    end
    search(vim.tbl_filter(function(path)
      return path ~= state.path
    end, ownership.sockets()))
  end, PING_TIMEOUT_MS)
end

local function count_unanswered()
  if state.unanswered.since ~= channel.last_event_at() then
    state.unanswered = { since = channel.last_event_at(), count = 0 }
  end
  state.unanswered.count = state.unanswered.count + 1
  if state.unanswered.count == MAX_UNANSWERED then
    vim.schedule(leave_link_if_stalled)
  end
end

--- Whoever types in a tmux pane is attached to it, so that is when to ask for their desktop.
---@param is_retry? boolean the desktop was full
local function search_at_next_key(is_retry)
  vim.on_key(function()
    vim.on_key(nil, KEY_LISTENER)
    vim.schedule(function()
      if state.handlers and (is_retry or ownership.depends_on_client()) then
        search(ownership.sockets(), is_retry)
      end
    end)
  end, KEY_LISTENER)
end

---@param link PlayerOne.Link
---@param path string
local function use(link, path)
  log.add(("connected to %s through %s"):format(link.desktop, path))
  if ownership.adopt(path, link.listener) then
    report.warn(GUESSED:format(link.desktop))
  end
  local is_same_socket = state.path == path
  state.link, state.path = link, path
  local process = remote_process.new(link, { on_exit = state.handlers.on_exit, on_send = count_unanswered })
  state.handlers.on_connect(process, is_same_socket)
end

--- Tries each socket in turn, and uses the first whose desktop answers. The current link stays until then.
---@param paths string[]
---@param is_retry? boolean the user knows of the problem already
function search(paths, is_retry)
  state.search = state.search + 1
  local id, first_problem = state.search, nil

  local function is_foreign(listener)
    return id ~= state.search or ownership.is_foreign(listener)
  end

  local function retry()
    if id == state.search and not channel.desktop() then
      search_at_next_key(true)
    end
  end

  local function try(index)
    if not paths[index] and is_retry then
      return
    elseif not paths[index] then
      local is_refused = not state.link and ownership.was_refused()
      return state.handlers.on_none(first_problem or (is_refused and REFUSED or nil))
    end
    local real_path, problem = socket_file.verify(paths[index])
    if not real_path then
      first_problem = first_problem or problem
      return try(index + 1)
    end
    Link.connect(real_path, is_foreign, function(result)
      if id ~= state.search then
        if result.link then
          result.link:close()
        end
        return
      elseif result.link then
        return use(result.link, paths[index])
      elseif result.is_dead then
        socket_file.remove_dead(paths[index])
      elseif result.is_full then
        vim.defer_fn(retry, FULL_RETRY_MS)
      end
      first_problem = first_problem or result.problem
      try(index + 1)
    end)
  end

  try(1)
end

--- In a multiplexer, the user is at their desktop's newest login. Any other editor stays with its own while that
--- answers.
---@param path string
local function on_new_socket(path)
  if not state.handlers then
    return
  elseif ownership.depends_on_client() then
    search_at_next_key()
  elseif not vim.tbl_contains(ownership.sockets(), path) then
    return
  elseif not channel.desktop() then
    search(ownership.sockets())
  elseif login.is_in_multiplexer() then
    search({ path })
  else
    leave_link_if_stalled()
  end
end

--- Looks for a desktop now, and whenever a socket appears. With no socket, `on_none` is called at once.
---@param handlers PlayerOne.RemoteHandlers
function M.connect(handlers)
  state.handlers = handlers
  state.stop_watching = state.stop_watching or socket_file.watch(on_new_socket)
  search(ownership.sockets())
  if ownership.depends_on_client() then
    search_at_next_key()
  end
end

--- Stops looking, and forgets the last link. The channel closes that.
function M.reset()
  if state.stop_watching then
    state.stop_watching()
  end
  state.handlers, state.link, state.path, state.stop_watching = nil, nil, nil, nil
  ownership.reset()
  vim.on_key(nil, KEY_LISTENER)
  state.search = state.search + 1
end

--- By this, a hook tells whether a remote editor is its own user's. A socket that the user has named has no id.
---@alias PlayerOne.DesktopIdentity { id?: string, listener?: integer }

--- That of the last link.
---@return PlayerOne.DesktopIdentity?
function M.identity()
  return state.link and { id = ownership.desktop_id(), listener = state.link.listener }
end

--- The socket of the last link, if there has been one since `reset`.
---@return string?
function M.last_socket()
  return state.path
end

return M
