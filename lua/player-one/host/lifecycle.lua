--- The host's status and its transitions, wherever the host runs. A host that crashes or hangs is started again.
local channel = require("player-one.host.channel")
local log = require("player-one.base.log")
local report = require("player-one.base.report")
local restore = require("player-one.host.restore")
local uv = require("player-one.base.compat").uv
local watchdog = require("player-one.host.watchdog")

local M = {}

--- Milliseconds before each successive restart. After one crash more, the host stays off. The count starts again
--- once there has been no crash for `STABLE_MS`.
local BACK_OFF = { 100, 400, 1600 }
local STABLE_MS = 60000
--- How long Neovim's Node provider gets to answer, after the watchdog has already given it time.
local STUCK_PROVIDER_MS = 50

---@alias PlayerOne.HostStatus "stopped"|"building"|"connecting"|"starting"|"running"|"restarting"|"off"

local state = {
  ---@type PlayerOne.HostStatus
  status = "stopped",
  --- Why the status is "off".
  ---@type string?
  err = nil,
  --- Increases at each disconnect, so that callbacks for an earlier host can be ignored.
  generation = 0,
  crashes = 0,
  crashed_at = 0,
  start = function() end,
}

---@return PlayerOne.HostStatus status, string? err
function M.status()
  return state.status, state.err
end

---@param start fun() starts a host after a crash
function M.restart_with(start)
  state.start = start
end

--- Wraps a callback so that it does nothing after the next disconnect.
---@generic F: function
---@param callback F
---@return F
function M.while_connected(callback)
  local generation = state.generation
  return function(...)
    if state.generation == generation then
      callback(...)
    end
  end
end

--- A host is on its way. Messages are queued until `open`.
---@param status "building"|"connecting"|"starting"|"restarting"
function M.await(status)
  state.status, state.err = status, nil
  channel.start_queueing()
end

---@param status "stopped"|"restarting"|"off" from "stopped", the next sound starts a host
---@param reason string the error that pending requests get
function M.disconnect(status, reason)
  state.status, state.err = status, nil
  if status == "off" then
    state.err = reason
  end
  state.generation = state.generation + 1
  channel.close(reason)
end

---@param reason string
function M.give_up(reason)
  M.disconnect("off", reason)
  report.error(reason)
end

function M.forget_crashes()
  state.crashes = 0
end

---@param fatal? string an error that a restart cannot fix
function M.on_crash(fatal)
  if uv.now() - state.crashed_at >= STABLE_MS then
    M.forget_crashes()
  end
  state.crashes, state.crashed_at = state.crashes + 1, uv.now()
  if fatal then
    return M.give_up(fatal)
  elseif state.crashes > #BACK_OFF then
    return M.give_up("the sound host keeps crashing, and stays off; see :PlayerOne log, then :PlayerOne restart")
  end
  M.disconnect("restarting", "the sound host ended")
  M.await("restarting")
  local function start_again()
    state.status = "stopped"
    state.start()
  end
  vim.defer_fn(M.while_connected(start_again), BACK_OFF[state.crashes])
end

local function on_stuck()
  log.add("the host hangs while opening the audio device; restarting it")
  channel.kill_if_frozen(STUCK_PROVIDER_MS)
  M.on_crash()
end

--- Begins a session with a new host.
---@param process PlayerOne.Process
function M.open(process)
  state.status, state.err = "starting", nil
  watchdog.watch(M.while_connected(on_stuck))
  channel.open(process, restore.send_all)
end

function M.on_ready()
  state.status = "running"
end

return M
