--- The host's life, and the messages to and from it.
local config = require("player-one.config")
local report = require("player-one.report")
local uv = require("player-one.compat").uv

local M = {}

--- How far the host may fall behind, in messages, before theme sounds are dropped and before any are.
local MAX_BEHIND = { trigger = 128, call = 8192 }
--- Milliseconds before each restart. One more crash within `STABLE_MS` of the last, and the host stays off.
local BACK_OFF = { 100, 400, 1600 }
local STABLE_MS = 60000

---@type "stopped"|"building"|"starting"|"running"|"restarting"|"off"
M.state = "stopped"
--- Why it is off.
---@type string?
M.problem = nil
--- When it last said anything, by `uv.now()`.
M.heard_at = 0

---@type PlayerOne.Process?
local process
local token, sent, received, crashes, crashed_at = 0, 0, 0, 0, 0
--- Messages from before the host could take them.
---@type any[][]
local backlog = {}
---@type table<integer, fun(ok: boolean, result: any)>
local replies, last_reply = {}, 0
local fetched_outputs = false

--- Each sends a new host its part of what the last one knew. They run in this order.
---@type table<string, fun()>
M.restore = {}
local RESTORE_ORDER = { "buffers", "names", "voices", "theme" }

--- Sends what has changed and a message may refer to.
---@type fun()?
M.before_send = nil

--- What the host may tell the shim. "stopped" is the shim's own.
---@type table<string, fun(...)>
M.on = { fault = report.error, warning = report.warn }

--- The wall clock in milliseconds, which is the one clock that the editor and Node read alike on every system.
---@return number
function M.now()
  local seconds, microseconds = uv.gettimeofday()
  return seconds * 1000 + microseconds / 1000
end

---@param why string
local function forget_process(why)
  if process then
    process.kill()
  end
  process, token = nil, token + 1
  local waiting = replies
  replies, backlog = {}, {}
  for _, reply in pairs(waiting) do
    reply(false, why)
  end
  if M.on.stopped then
    M.on.stopped()
  end
end

---@param problem string
local function give_up(problem)
  M.state, M.problem = "off", problem
  forget_process(problem)
  report.error(problem)
end

---@param problem? string
local function on_crash(problem)
  crashes = uv.now() - crashed_at < STABLE_MS and crashes + 1 or 1
  crashed_at = uv.now()
  if problem or crashes > #BACK_OFF then
    return give_up(
      problem or "the sound host keeps crashing, and stays off; see :PlayerOne log, then :PlayerOne restart"
    )
  end
  M.state = "restarting"
  forget_process("the sound host ended")
  local mine = token
  vim.defer_fn(function()
    if token == mine then
      M.state = "stopped"
      M.start()
    end
  end, BACK_OFF[crashes])
end

local function post(...)
  sent = sent + 1
  local ok
  if process.wraps then
    ok = pcall(vim.rpcnotify, process.channel, process.method, { ... })
  else
    ok = pcall(vim.rpcnotify, process.channel, process.method, ...)
  end
  -- A job tells us when it ends. The provider is only found to be gone.
  if not ok and process.wraps then
    on_crash()
  end
end

--- Sends the options that concern the host.
function M.configure()
  local options = config.options
  M.update("configure", {
    output = options.output,
    device = options.device,
    release_after = options.release_after,
    master_volume = options.master_volume,
    cache_size = options.cache_size,
  })
end

local function launch()
  local mine = token
  local problem
  process, problem = require("player-one.host.process")[config.options.host](function(fatal)
    if token == mine then
      on_crash(fatal)
    end
  end)
  if not process then
    return give_up(problem)
  end
  M.state, M.heard_at, sent, received = "starting", uv.now(), -1, 0
  post("start", 0, token, vim.fn.stdpath("data") .. "/player-one/sounds")
  M.configure()
  for _, name in ipairs(RESTORE_ORDER) do
    if M.restore[name] then
      M.restore[name]()
    end
  end
  local waiting = backlog
  backlog = {}
  for _, message in ipairs(waiting) do
    local call = message[3]
    -- After a build, only the start-up sound is still worth hearing.
    if process and (message[1] ~= "play" or call.patient or M.now() - call.at < 2000) then
      post(unpack(message, 1, message.n))
    end
  end
end

---@param force boolean
local function build_and_launch(force)
  M.state = "building"
  local mine = token
  require("player-one.host.build").run(force, function(ok, problem)
    if token == mine then
      return (ok and launch or give_up)(problem)
    end
  end)
end

--- Starts the host unless it is on its way or has been given up. It never waits.
function M.start()
  if M.state ~= "stopped" then
    return
  end
  require("player-one.host.exit").watch()
  if require("player-one.host.build").is_fresh() then
    launch()
  else
    build_and_launch(false)
  end
end

---@param why string what those who wait for it are told
---@param state "stopped"|"off"
function M.stop(why, state)
  M.state, M.problem, crashes = state, state == "off" and why or nil, 0
  forget_process(why)
end

---@param rebuild? boolean
function M.restart(rebuild)
  M.stop("the sound host was restarted", "stopped")
  if rebuild then
    require("player-one.host.exit").watch()
    build_and_launch(true)
  else
    M.start()
  end
end

--- The path of every theme sound that has no function for a callback.
---@param entry integer
function M.trigger(entry)
  if process and sent - received < MAX_BEHIND.trigger then
    post("trigger", 0, entry, M.now())
  end
end

---@return boolean
function M.keeps_up()
  return sent - received < MAX_BEHIND.trigger or not process
end

--- Sends a message, starting the host if need be. Without `on_reply`, a fault comes as a notification.
---@param method string
---@param on_reply? fun(ok: boolean, result: any)
---@return boolean sent, string? problem
function M.send(method, on_reply, ...)
  M.start()
  if M.before_send and method ~= "buffer" then
    M.before_send()
  end
  if M.state == "off" then
    return false, M.problem
  elseif (process and sent - received or #backlog) >= MAX_BEHIND.call then
    return report.error(("the sound host is %d calls behind; further ones are dropped"):format(MAX_BEHIND.call))
  end
  local reply = 0
  if on_reply then
    last_reply = last_reply + 1
    reply, replies[last_reply] = last_reply, on_reply
  end
  if process then
    post(method, reply, ...)
  else
    table.insert(backlog, { n = select("#", ...) + 2, method, reply, ... })
  end
  return true
end

--- Sends a message only to a host that is there. One that starts later learns of it through `restore`.
---@param method string
function M.update(method, ...)
  if process then
    M.send(method, nil, ...)
  end
end

--- As `update`, for a change that the host may refuse. The refusal is reported, and `undo` runs.
---@param method string
---@param undo fun()
function M.change(method, undo, ...)
  local mine = token
  local function on_reply(ok, message)
    if not ok and token == mine then
      undo()
      report.error(message)
    end
  end
  if process then
    M.send(method, on_reply, ...)
  end
end

--- Sends a message about sounds that were asked for earlier, and so never starts a host. Safe in a fast event.
---@param method string
function M.follow(method, ...)
  local args = { n = select("#", ...), ... }
  local function send()
    if M.state ~= "stopped" then
      M.send(method, nil, unpack(args, 1, args.n))
    end
  end
  if vim.in_fast_event() then
    vim.schedule(send)
  else
    send()
  end
end

---@return boolean
function M.is_up()
  return process ~= nil
end

function M.on.ready()
  M.state = "running"
end

function M.on.receipt(count)
  received = count
end

function M.on.reply(id, ok, result)
  local on_reply = replies[id]
  replies[id] = nil
  if on_reply and result == vim.NIL then
    on_reply(ok)
  elseif on_reply then
    on_reply(ok, result)
  end
end

function M.on.log(line)
  require("player-one.log").add(line)
end

---@param failures { name: string, cause: string }[]
---@param uninstalled boolean whether an output failed for want of its package
function M.on.silence(failures, uninstalled)
  if uninstalled and not fetched_outputs and not require("player-one.host.build").has_native_packages() then
    fetched_outputs = true
    return M.restart(true)
  end
  local why = #failures == 1 and ("%s: %s"):format(failures[1].name, failures[1].cause) or "no audio output was found"
  report.warn(why .. ". Sounds stay silent until there is one; see :checkhealth player-one")
end

--- The host calls this.
---@param from integer
---@param event string
function M.receive(from, event, ...)
  if from == token then
    M.heard_at = uv.now()
    M.on[event](...)
  end
end

return M
