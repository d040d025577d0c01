--- Sends messages to the host, and routes its replies and events; src/rpc/messages.ts lists them all. Messages are
--- queued while the host starts, and dropped if it falls too far behind.
local log = require("player-one.base.log")
local report = require("player-one.base.report")
local set = require("player-one.base.set")
local uv = require("player-one.base.compat").uv

local M = {}

--- How many messages the host may have unread before theme sounds are dropped, and before all messages are.
local MAX_UNREAD = { theme = 128, any = 8192 }
--- These stop earlier work, check that the host is alive, or keep its state equal to the editor's.
local NEVER_DROPPED = set("stop stop_handle mic_stop abort shutdown ping configure theme define undefine voice buffer")
--- A sound that has waited this long for the host to start is dropped.
local STALE_MS = 2000

--- With "error", `result` is the host's message. With "disconnected", the host went away before it replied.
---@alias PlayerOne.OnReply fun(outcome: "ok"|"error"|"disconnected", result: any)

---@alias PlayerOne.QueuedMessage { method: string, reply: integer, count: integer, args: any[] }

local state = {
  ---@type PlayerOne.Process?
  process = nil,
  --- Comes back with each event, so that late events from an earlier host can be ignored.
  token = 0,
  sent = 0,
  acknowledged = 0,
  --- `sent` at the last definition. Thousands come at once from an import, and are no sign of a frozen host.
  defined_at = 0,
  --- `uv.now()` at the host's last event.
  last_event_at = 0,
  --- The messages for a host that is starting. Nil if none is.
  ---@type PlayerOne.QueuedMessage[]?
  queue = nil,
  ---@type table<integer, PlayerOne.OnReply>
  replies = {},
  last_reply_id = 0,
  ---@type table<string, function>
  handlers = {},
  ---@type fun()?
  before_send = nil,
}

--- The wall clock in milliseconds. It is the only clock that Neovim and Node share on every system.
---@return number
function M.now()
  local seconds, microseconds = uv.gettimeofday()
  return seconds * 1000 + microseconds / 1000
end

---@return boolean
function M.is_open()
  return state.process ~= nil
end

--- The name of the machine that the host runs on, if that is not this one.
---@return string?
function M.desktop()
  return state.process and state.process.desktop
end

--- Differs for each host that this editor uses.
---@return integer
function M.session()
  return state.token
end

---@return integer
local function unread_count()
  if state.process then
    return state.sent - math.max(state.acknowledged, state.defined_at)
  end
  return #state.queue
end

--- Whether the host has so many unread messages that theme sounds should be dropped.
---@return boolean
function M.is_behind()
  return M.is_open() and unread_count() >= MAX_UNREAD.theme
end

--- `uv.now()` at the host's last event.
---@return integer
function M.last_event_at()
  return state.last_event_at
end

--- Sets the handler for one of the host's events, or for "closed", which the channel fires itself.
---@param event string
---@param handler function
function M.on(event, handler)
  state.handlers[event] = handler
end

--- Runs `flush` once before the next message, which may depend on what `flush` sends.
---@param flush fun()
function M.before_next_send(flush)
  state.before_send = flush
end

---@param method string
---@param reply integer the id for the reply, or 0 for none
---@param ... any
local function write(method, reply, ...)
  state.sent = state.sent + 1
  if method == "define" then
    state.defined_at = state.sent
  end
  state.process.send(method, reply, ...)
end

--- Sends a message, or queues it while the host is starting. If there is no host, it is dropped.
---@param on_reply? PlayerOne.OnReply without it, an error is shown to the user
---@param method string
---@param ... any
---@return boolean sent, string? err
function M.call(on_reply, method, ...)
  local flush = state.before_send
  if flush then
    state.before_send = nil
    flush()
  end
  if state.process and state.process.poll then
    state.process.poll()
  end
  if not state.process and not state.queue then
    return false, "the sound host is not running"
  elseif unread_count() >= MAX_UNREAD.any and not NEVER_DROPPED[method] then
    return report.error(("the sound host is %d calls behind; further ones are dropped"):format(MAX_UNREAD.any))
  end
  local reply = 0
  if on_reply then
    reply = state.last_reply_id + 1
    state.last_reply_id = reply
    state.replies[reply] = on_reply
  end
  if state.process then
    write(method, reply, ...)
  else
    table.insert(state.queue, { method = method, reply = reply, count = select("#", ...), args = { ... } })
  end
  return true
end

--- Like `call` without a reply. Safe in a fast event.
---@param method string
---@param ... any
function M.send(method, ...)
  if vim.in_fast_event() then
    vim.schedule_wrap(M.send)(method, ...)
  else
    M.call(nil, method, ...)
  end
end

--- Sends a message, and blocks until it has succeeded or the timeout has passed.
---@param timeout integer milliseconds
---@param method string
---@param ... any
---@return boolean ok
function M.call_briefly(timeout, method, ...)
  local ok = false
  M.call(function(outcome)
    ok = outcome == "ok"
  end, method, ...)
  vim.wait(timeout, function()
    return ok
  end, 1)
  return ok
end

--- Tells the host to stop working on a request, and forgets its callback.
---@param on_reply PlayerOne.OnReply
function M.abort(on_reply)
  for id, callback in pairs(state.replies) do
    if callback == on_reply then
      state.replies[id] = nil
      return M.send("abort", id)
    end
  end
end

--- Queues messages from now until `open`.
function M.start_queueing()
  state.queue = state.queue or {}
end

---@param message PlayerOne.QueuedMessage
---@return boolean
local function is_stale(message)
  if message.method ~= "play" then
    return false
  end
  local call = message.args[1]
  return not call.is_startup and M.now() - call.at >= STALE_MS
end

--- Starts a session with a new process, and sends it the queued messages.
---@param process PlayerOne.Process
---@param restore fun() sends the state that the queued messages may depend on
function M.open(process, restore)
  local queue = state.queue or {}
  state.process, state.queue = process, nil
  state.sent, state.acknowledged, state.defined_at, state.last_event_at = 0, 0, 0, uv.now()
  process.start(state.token)
  restore()
  for _, message in ipairs(queue) do
    if state.process and not is_stale(message) then
      write(message.method, message.reply, unpack(message.args, 1, message.count))
    end
  end
end

--- `close` leaves Neovim's Node provider running, because other plugins use it. This kills it if it is frozen.
---@param timeout integer milliseconds that it has to answer
function M.kill_if_frozen(timeout)
  local process = state.process
  if process and process.kill_provider and not M.call_briefly(timeout, "ping") then
    process.kill_provider()
  end
end

--- Forgets the process, so that `close` leaves it running.
function M.detach()
  state.process = nil
end

--- Stops the process, drops the queued messages, and fails the pending requests.
---@param reason string the error that those requests get
function M.close(reason)
  if state.process then
    state.process.stop()
  end
  local pending = state.replies
  state.process, state.queue, state.replies = nil, nil, {}
  state.token = state.token + 1
  for _, on_reply in pairs(pending) do
    on_reply("disconnected", reason)
  end
  if state.handlers.closed then
    state.handlers.closed()
  end
end

--- Handles an event from the host. The host sends it as a notification, so an uncaught error would be lost.
---@param token integer
---@param event string
---@param ... any
function M.receive(token, event, ...)
  if token ~= state.token then
    return
  end
  state.last_event_at = uv.now()
  local args, count = { ... }, select("#", ...)
  local ok, traceback = xpcall(function()
    state.handlers[event](unpack(args, 1, count))
  end, debug.traceback)
  if not ok then
    log.add(tostring(traceback))
    report.error(("an error occurred while handling the host's %s event; see :PlayerOne log"):format(event))
  end
end

M.on("error", report.error)
M.on("warning", report.warn)
M.on("log", log.add)

M.on("ack", function(count)
  state.acknowledged = count
end)

M.on("reply", function(id, ok, result)
  local on_reply = state.replies[id]
  state.replies[id] = nil
  if result == vim.NIL then
    result = nil
  end
  if on_reply then
    on_reply(ok and "ok" or "error", result)
  end
end)

return M
