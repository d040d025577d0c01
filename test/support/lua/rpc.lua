--- Records the messages from the shim to the host, and can stand in for the host. src/rpc/messages.ts lists them.
local M = {
  --- Each sound that the host was told to play: { method, path, sound, gain }.
  sounds = {},
  --- The name of each message, apart from those that only ask how the host is.
  methods = {},
  --- Set by a test that wants to see each of them as it is sent.
  on_sound = function(_) end,
}

--- The numbers of the requests that the host has yet to answer.
local unanswered = {}
--- The current theme's entries, by number.
local entries = {}
local master_volume

---@return boolean
function M.awaits_host()
  return next(unanswered) ~= nil
end

--- Whether the host has nothing to do. Asking it runs the editor's scheduled code, which must send nothing either.
---@return boolean
function M.is_host_idle()
  local count_before = #M.methods
  if M.awaits_host() then
    return false
  end
  local status, problem = require("player-one").status()
  -- A busy machine may keep a host from answering for a while.
  assert(status or problem:find("does not answer"), problem)
  return status and not status.playing and #M.methods == count_before
end

local function add_sound(method, entry, sound, gain)
  local record = { method = method, path = entry.path, sound = sound, gain = (gain or 1) * master_volume }
  table.insert(M.sounds, record)
  M.on_sound(record)
end

local function receive(...)
  require("player-one.host.channel").receive(...)
end

local is_watching_replies = false

local function watch_replies()
  local host = require("player-one.host.channel")
  local deliver = host.receive
  function host.receive(token, event, id, ...)
    if event == "reply" then
      unanswered[id] = nil
    end
    return deliver(token, event, id, ...)
  end
  is_watching_replies = true
end

local RECORDERS = {}

function RECORDERS.start()
  unanswered = {}
  if not is_watching_replies then
    watch_replies()
  end
end

function RECORDERS.abort(id)
  unanswered[id] = nil
end

function RECORDERS.configure(settings)
  master_volume = settings.master_volume
end

function RECORDERS.theme(specs)
  entries = {}
  for _, spec in ipairs(specs) do
    entries[spec.id] = spec
  end
end

function RECORDERS.trigger(id, _, _, gain)
  add_sound("trigger", entries[id], entries[id].sound, gain)
end

function RECORDERS.play(call)
  add_sound("play", entries[call.entry] or {}, call.sound, call.gain)
end

RECORDERS.play_and_wait = RECORDERS.play

local function record(method, reply, ...)
  if method ~= "status" and method ~= "ping" then
    table.insert(M.methods, method)
  end
  if RECORDERS[method] then
    RECORDERS[method](...)
  end
  if reply ~= 0 then
    unanswered[reply] = true
  end
end

--- No real channel has this number.
local STUB_CHANNEL = 1000000
local ACK_EVERY = 32
local session = { token = 0, received = 0 }

--- What the stub answers. It refuses any other request, so a test that needs one fails and says why.
local ANSWERS = {
  ping = function()
    return true
  end,
  shutdown = function()
    return vim.NIL
  end,
  status = function()
    local output = { working = false, passed_over = {}, devices = {} }
    return { pid = 0, node = "stub", memory = 0, cache = { limit = 0, used = 0 }, output = output, playing = false }
  end,
  diagnose = function()
    return { problems = {}, calls_problem = false }
  end,
  build_status = function()
    return { is_stale = false, is_superseded = false, has_unused_builds = false }
  end,
  theme = function(specs)
    return #specs
  end,
}

--- Sends the shim an event from the stub.
function M.emit(...)
  vim.schedule_wrap(receive)(session.token, ...)
end

local function answer_as_stub(method, reply, ...)
  if method == "start" then
    session = { token = ..., received = 0 }
    return M.emit("ready", "stub")
  end
  session.received = session.received + 1
  if session.received % ACK_EVERY == 0 then
    M.emit("ack", session.received)
  end
  if reply ~= 0 and ANSWERS[method] then
    M.emit("reply", reply, true, ANSWERS[method](...))
  elseif reply ~= 0 then
    M.emit("reply", reply, false, method .. " needs a real host; use startEditor")
  end
end

local uses_stub = false
local host_job

--- From now on, the shim gets the stub when it starts its host.
function M.use_stub()
  uses_stub = true
end

local jobstart = vim.fn.jobstart

function vim.fn.jobstart(command, options)
  local is_host = options ~= nil and options.rpc
  if is_host and uses_stub then
    return STUB_CHANNEL
  elseif is_host then
    local on_exit = options.on_exit
    function options.on_exit(job, ...)
      if job == host_job then
        unanswered = {}
      end
      on_exit(job, ...)
    end
    host_job = jobstart(command, options)
    return host_job
  end
  return jobstart(command, options or vim.empty_dict())
end

--- Gives the time to send with a sound, for the time that the shim has given it.
local function stamp(at)
  return at
end

--- From now on, sounds carry the time of the editor's clock, an hour ahead. The host drops a sound that it gets to
--- late, and this way a busy machine makes none late.
function M.postdate_sounds()
  local uv = vim.uv or vim.loop
  local offset = (os.time() + 3600) * 1000 - uv.now()
  function stamp()
    return uv.now() + offset
  end
end

local function restamp(method, reply, ...)
  if method == "trigger" then
    local id, at = ...
    return method, reply, id, stamp(at), select(3, ...)
  elseif method == "play" or method == "play_and_wait" then
    local call = ...
    call.at = stamp(call.at)
  end
  return method, reply, ...
end

local rpcnotify = vim.rpcnotify

function vim.rpcnotify(channel, name, ...)
  if channel == STUB_CHANNEL then
    record(...)
    return answer_as_stub(...)
  elseif name == "message" then
    record(...)
    return rpcnotify(channel, name, restamp(...))
  elseif vim.endswith(name, ":PlayerOneHost") then
    record(unpack((...)))
  end
  return rpcnotify(channel, name, ...)
end

return M
