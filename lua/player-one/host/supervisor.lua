--- Starts a host where one is needed: on a desktop, on this machine, or after a build. Restarts it on request, and
--- stops it on exit.
local channel = require("player-one.host.channel")
local lifecycle = require("player-one.host.lifecycle")
local local_host = require("player-one.host.local_host")
local location = require("player-one.host.location")
local options = require("player-one.base.options")
local report = require("player-one.base.report")
local restore = require("player-one.host.restore")
local shutdown = require("player-one.host.shutdown")
local snapshot = require("player-one.base.snapshot")

local M = { status = lifecycle.status }

--- How long Neovim's Node provider gets to answer before it is killed. On exit, it has already had time.
local PROVIDER_TIMEOUT_MS = { restart = 1000, exit = 50 }

--- Set once the editor has looked for a desktop.
---@type PlayerOne.RemoteFeature?
local remote
--- A build has been started to install missing output packages, which is tried only once.
local has_fetched_outputs = false

local function builds()
  return require("player-one.features.build")
end

---@return boolean
function M.has_build()
  return local_host.choose_build() ~= nil
end

--- The socket of the last desktop, if there has been one since the last restart.
---@return string?
function M.last_socket()
  return remote and remote.last_socket()
end

---@return PlayerOne.DesktopIdentity?
function M.desktop_identity()
  return remote and remote.identity()
end

--- Whether the sound goes to a desktop, or would if one were connected.
---@return boolean
function M.is_remote()
  return M.status() == "connecting" or M.last_socket() ~= nil or location.needs_desktop()
end

---@param status "stopped"|"off"
---@param reason string
---@param provider_timeout integer
local function stop(status, reason, provider_timeout)
  channel.kill_if_frozen(provider_timeout)
  if remote then
    remote.reset()
  end
  lifecycle.forget_crashes()
  lifecycle.disconnect(status, reason)
end

local function reset()
  stop("stopped", "the sound host was restarted", PROVIDER_TIMEOUT_MS.restart)
end

local function on_vim_leave()
  if M.status() == "running" then
    shutdown.hand_off(options.current().host == "job")
  end
  stop("off", "the editor is exiting", PROVIDER_TIMEOUT_MS.exit)
end

local function prepare_editor()
  -- Not in the group PlayerOne, which users clear.
  local group = vim.api.nvim_create_augroup("PlayerOneHost", { clear = true })
  vim.api.nvim_create_autocmd("VimLeave", { group = group, desc = "Stop the sound host", callback = on_vim_leave })
  snapshot.take()
end

local function start_locally()
  local build = local_host.choose_build()
  if build then
    local_host.launch(build)
  else
    builds().build_and_launch(false)
  end
end

--- Starts the host, unless it is running, starting or off. Never blocks.
function M.start()
  if M.status() ~= "stopped" then
    return
  end
  prepare_editor()
  if location.wants_desktop() then
    remote = require("player-one.features.remote")
    remote.connect(start_locally)
  else
    start_locally()
  end
end

lifecycle.restart_with(M.start)

function M.restart()
  reset()
  M.start()
end

function M.rebuild()
  if M.is_remote() then
    report.info("a remote editor has no host to build; the desktop runs it")
  elseif M.status() ~= "building" and M.has_build() then
    M.start()
    builds().build_in_background(M.restart)
  else
    reset()
    prepare_editor()
    builds().build_and_launch(true)
  end
end

options.on_change(function(before)
  local current = options.current()
  if current.host ~= before.host or current.socket ~= before.socket then
    reset()
  end
  if channel.is_open() then
    restore.send_options()
  end
  if before.is_enabled and not current.is_enabled then
    channel.send("stop", vim.NIL)
  end
end)

channel.on("ready", function(folder)
  lifecycle.on_ready()
  if channel.desktop() then
    return
  end
  -- Only the editor's first host updates the build. Later, the sources on disk may be newer than this editor's Lua.
  local may_update = local_host.note_running(folder)
  channel.call(function(outcome, status)
    if outcome ~= "ok" then
      return
    elseif status.is_stale and may_update then
      builds().update()
    elseif status.has_unused_builds then
      builds().delete_unused()
    end
  end, "build_status")
end)

channel.on("no_output", function(failures, can_fetch_outputs)
  if can_fetch_outputs and not has_fetched_outputs then
    has_fetched_outputs = true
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
