--- Manages the host's lifetime: has it built when needed, starts it or connects to a desktop's, sends it the options
--- and the state to restore, restarts it after a crash, and stops it on exit. Also warns when it finds no audio output.
local build = require("player-one.host.build")
local channel = require("player-one.host.channel")
local log = require("player-one.base.log")
local node = require("player-one.host.node")
local options = require("player-one.base.options")
local process = require("player-one.host.process")
local remote = require("player-one.host.remote")
local report = require("player-one.base.report")
local shutdown = require("player-one.host.shutdown")
local snapshot = require("player-one.base.snapshot")
local socket_file = require("player-one.host.socket_file")
local uv = require("player-one.base.compat").uv
local watchdog = require("player-one.host.watchdog")

local M = {}

--- Milliseconds before each successive restart. After one crash more, the host stays off. The count starts again
--- once there has been no crash for `STABLE_MS`.
local BACK_OFF = { 100, 400, 1600 }
local STABLE_MS = 60000
--- How long the Node provider gets to answer before it is killed. On exit, or if stuck, it has already had time.
local PROVIDER_TIMEOUT_MS = { restart = 1000, exit = 50, stuck = 50 }
local OUTDATED = "the plugin has been updated since this editor started; restart Neovim to use the new host"
local NO_DESKTOP = 'no desktop is connected; connect with "player-one ssh"'

--- The state that a new host is sent, in this order, because each kind may refer to those before it.
---@alias PlayerOne.RestoreStep "buffers"|"names"|"voices"|"theme"|"kept"|"pack_names"
local RESTORE_ORDER = { "buffers", "names", "voices", "theme", "kept", "pack_names" }

---@alias PlayerOne.HostStatus "stopped"|"building"|"connecting"|"starting"|"running"|"restarting"|"off"

--- See src/install/installation.ts.
---@alias PlayerOne.BuildStatus { is_stale: boolean, is_superseded: boolean, has_unused_builds: boolean }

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
  --- The folder of the build that this editor has run. It is used again, since a newer one may be for newer Lua.
  ---@type string?
  build = nil,
  --- This editor has finished a build, which the next host should use instead.
  has_new_build = false,
  --- A build has been started to install missing output packages, which is tried only once.
  has_fetched_outputs = false,
  --- The files that this editor has recorded to.
  ---@type table<string, boolean>
  recordings = {},
  ---@type table<PlayerOne.RestoreStep, fun()>
  restorers = {},
}

---@return PlayerOne.HostStatus status, string? err
function M.status()
  return state.status, state.err
end

--- Sets the function that runs for this step whenever a host starts.
---@param step PlayerOne.RestoreStep
---@param restore fun() sends that part of the state to a new host
function M.on_launch(step, restore)
  state.restorers[step] = restore
end

--- The build for the next host: a folder, "" for the newest, or nil if none can serve this shim.
---@return string?
local function choose_build()
  local has_own = state.build ~= nil and build.has_host(state.build)
  if (state.has_new_build or not has_own) and build.check_current() == "compatible" then
    return ""
  elseif has_own then
    return state.build
  end
end

---@return boolean
function M.has_build()
  return choose_build() ~= nil
end

--- Whether the sound goes to a desktop, or would if one were connected.
---@return boolean
function M.is_remote()
  if state.status == "connecting" or remote.last_socket() or socket_file.named() then
    return true
  end
  return socket_file.is_over_ssh() and socket_file.is_wanted() and node.problem() ~= nil
end

--- Wraps a callback so that it does nothing after the next disconnect.
---@param callback function
---@return function
local function while_connected(callback)
  local generation = state.generation
  return function(...)
    if state.generation == generation then
      callback(...)
    end
  end
end

---@param status PlayerOne.HostStatus
---@param reason string the error that pending requests get
local function disconnect(status, reason)
  state.status, state.err = status, nil
  if status == "off" then
    state.err = reason
  end
  state.generation = state.generation + 1
  channel.close(reason)
end

---@param reason string
local function give_up(reason)
  disconnect("off", reason)
  report.error(reason)
end

---@param fatal? string an error that a restart cannot fix
local function on_crash(fatal)
  if uv.now() - state.crashed_at >= STABLE_MS then
    state.crashes = 0
  end
  state.crashes, state.crashed_at = state.crashes + 1, uv.now()
  if fatal then
    return give_up(fatal)
  elseif state.crashes > #BACK_OFF then
    return give_up("the sound host keeps crashing, and stays off; see :PlayerOne log, then :PlayerOne restart")
  end
  disconnect("restarting", "the sound host ended")
  channel.start_queueing()
  local function start_again()
    state.status = "stopped"
    M.start()
  end
  vim.defer_fn(while_connected(start_again), BACK_OFF[state.crashes])
end

local function on_stuck()
  log.add("the host hangs while opening the audio device; restarting it")
  channel.kill_if_frozen(PROVIDER_TIMEOUT_MS.stuck)
  on_crash()
end

--- Such as "Neovim 4211 in website".
---@return string
local function editor_name()
  local folder = (uv.cwd() or ""):match("[^/\\]*$")
  return ("Neovim %d in %s"):format(uv.os_getpid(), folder)
end

local function send_options()
  local current = options.current()
  local recording = type(current.output) == "table" and current.output.file
  channel.send("configure", {
    output = current.output,
    continues_recording = state.recordings[recording] == true,
    device = current.device,
    release_after = current.release_after,
    master_volume = current.master_volume,
    cache_size = current.cache_size,
    lead_in = current.lead_in,
    quiet_calls = current.quiet.calls == true,
    editor_name = editor_name(),
  })
  if recording then
    state.recordings[recording] = true
  end
end

local function restore()
  send_options()
  for _, step in ipairs(RESTORE_ORDER) do
    if state.restorers[step] then
      state.restorers[step]()
    end
  end
end

---@param folder string the result of `choose_build`
local function launch(folder)
  state.status, state.err = "starting", nil
  channel.start_queueing()
  node.choose(while_connected(function(chosen_node)
    local started, err = process[options.current().host](folder, chosen_node, while_connected(on_crash))
    if not started then
      return give_up(err)
    end
    state.has_new_build = false
    watchdog.watch(while_connected(on_stuck))
    channel.open(started, restore)
  end))
end

local function on_vim_leave()
  if state.status == "running" then
    shutdown.hand_off(options.current().host == "job")
  end
  channel.kill_if_frozen(PROVIDER_TIMEOUT_MS.exit)
  remote.reset()
  disconnect("off", "the editor is exiting")
end

local function prepare_editor()
  -- Not in the group PlayerOne, which users clear.
  local group = vim.api.nvim_create_augroup("PlayerOneHost", { clear = true })
  vim.api.nvim_create_autocmd("VimLeave", { group = group, desc = "Stop the sound host", callback = on_vim_leave })
  snapshot.take()
end

local function reset()
  channel.kill_if_frozen(PROVIDER_TIMEOUT_MS.restart)
  remote.reset()
  state.crashes = 0
  disconnect("stopped", "the sound host was restarted")
end

--- Builds when there is no host to use in the meantime.
---@param force boolean
local function build_and_launch(force)
  state.status = "building"
  channel.start_queueing()
  local announcement = "building the sound host in the background; sound starts when it is done"
  if build.check_current() == "incompatible" then
    announcement = "rebuilding the sound host for this version of the plugin; sound starts when it is done"
  end
  local generation = state.generation
  build.run(force, announcement, function(err, has_built)
    if state.generation ~= generation then
      return
    elseif err then
      give_up(err)
      -- A stalled build may still finish, and should then start the host.
      generation = state.generation
    elseif build.check_current() ~= "compatible" then
      give_up(OUTDATED)
    else
      launch("")
      if has_built then
        report.info("the sound host is built")
      end
    end
  end)
end

--- Builds while the current host keeps playing.
---@param force boolean the user asked for the build, and expects the new host at once
local function build_in_background(force)
  build.run(force, "building a new sound host in the background", function(err, has_built)
    if err then
      return report.warn(err .. ". The last good host stays in use")
    elseif build.check_current() ~= "compatible" then
      return report.warn(OUTDATED)
    end
    state.has_new_build = true
    if force then
      report.info("the sound host is built")
      M.restart()
    elseif has_built then
      -- A restart now would cut off whatever is playing.
      report.info("the sound host is built; it takes over at the next start, or with :PlayerOne restart")
    end
  end)
end

local function start_locally()
  local folder = choose_build()
  if folder then
    launch(folder)
  else
    build_and_launch(false)
  end
end

---@type PlayerOne.RemoteHandlers
local REMOTE_HANDLERS = { on_exit = on_crash }

function REMOTE_HANDLERS.on_connect(connected, is_same_socket)
  if not is_same_socket then
    state.crashes = 0
  end
  if state.status ~= "connecting" then
    disconnect("stopped", "the sound moved to another desktop")
  end
  state.status, state.err = "starting", nil
  watchdog.watch(while_connected(on_stuck))
  channel.open(connected, restore)
end

function REMOTE_HANDLERS.on_none(problem)
  if state.status ~= "connecting" then
    -- Whatever was playing the sounds goes on.
    return problem and report.error(problem)
  end
  -- A link that has dropped was no crash.
  state.crashes = 0
  if problem then
    give_up(problem)
  elseif remote.last_socket() then
    disconnect("off", NO_DESKTOP)
  elseif socket_file.named() then
    give_up("socket: nothing answers at " .. socket_file.named())
  elseif socket_file.is_over_ssh() and node.problem() then
    disconnect("off", NO_DESKTOP)
    report.warn(NO_DESKTOP)
  else
    start_locally()
  end
end

--- Starts the host, unless it is running, starting or off. Never blocks.
function M.start()
  if state.status ~= "stopped" then
    return
  end
  prepare_editor()
  if not socket_file.is_wanted() then
    return start_locally()
  end
  state.status = "connecting"
  channel.start_queueing()
  remote.connect(REMOTE_HANDLERS)
end

function M.restart()
  reset()
  M.start()
end

function M.rebuild()
  if M.is_remote() then
    return report.info("a remote editor has no host to build; the desktop runs it")
  elseif state.status ~= "building" and M.has_build() then
    M.start()
    return build_in_background(true)
  end
  reset()
  prepare_editor()
  build_and_launch(true)
end

options.on_change(function(before)
  local current = options.current()
  if current.host ~= before.host or current.socket ~= before.socket then
    reset()
  end
  if channel.is_open() then
    send_options()
  end
  if before.is_enabled and not current.is_enabled then
    channel.send("stop", vim.NIL)
  end
end)

channel.on("ready", function(folder)
  if channel.desktop() then
    state.status = "running"
    return
  end
  -- Only the editor's first host updates the build. Later, the sources on disk may be newer than this editor's Lua.
  local may_update = state.build == nil
  state.status, state.build = "running", folder
  channel.call(function(outcome, status)
    if outcome ~= "ok" then
      return
    elseif status.is_stale and may_update and not build.is_running() then
      build_in_background(false)
    elseif status.has_unused_builds then
      build.delete_unused()
    end
  end, "build_status")
end)

channel.on("no_output", function(failures, can_fetch_outputs)
  if can_fetch_outputs and not state.has_fetched_outputs then
    state.has_fetched_outputs = true
    return M.rebuild()
  end
  local message = "no audio output; see :checkhealth player-one"
  local cause = failures[1] and failures[1].cause or ""
  if vim.startswith(cause, "device:") then
    -- The cause lists the devices, which may take several lines.
    message = report.fits_one_line(cause) and cause or "device: not available; see :checkhealth player-one"
  end
  report.warn(message)
end)

return M
