--- Plays a remote editor's sounds on a desktop: makes the desktop's link the editor's host, or says why there is none.
local desktop_packs = require("player-one.features.remote.desktop_packs")
local lifecycle = require("player-one.host.lifecycle")
local location = require("player-one.host.location")
local report = require("player-one.base.report")
local search = require("player-one.features.remote.search")

---@class PlayerOne.RemoteFeature
local M = { reset = search.reset, last_socket = search.last_socket, identity = search.identity }

local NO_DESKTOP = 'no desktop is connected; connect with "player-one ssh"'

---@param process PlayerOne.Process
---@param is_same_socket boolean
local function on_connect(process, is_same_socket)
  if not is_same_socket then
    lifecycle.forget_crashes()
  end
  if lifecycle.status() ~= "connecting" then
    lifecycle.disconnect("stopped", "the sound moved to another desktop")
  end
  lifecycle.open(process)
  desktop_packs.refresh()
end

---@param problem? string
---@param start_locally fun()
local function on_none(problem, start_locally)
  if lifecycle.status() ~= "connecting" then
    -- Whatever was playing the sounds goes on.
    return problem and report.error(problem)
  end
  -- A link that has dropped was no crash.
  lifecycle.forget_crashes()
  if problem then
    lifecycle.give_up(problem)
  elseif search.last_socket() then
    lifecycle.disconnect("off", NO_DESKTOP)
  elseif location.named_socket() then
    lifecycle.give_up("socket: nothing answers at " .. location.named_socket())
  elseif location.needs_desktop() then
    lifecycle.disconnect("off", NO_DESKTOP)
    report.warn(NO_DESKTOP)
  else
    start_locally()
  end
end

--- Looks for a desktop, now and whenever one may have appeared.
---@param start_locally fun() called if there is none, and this machine can play the sounds itself
function M.connect(start_locally)
  lifecycle.await("connecting")
  search.connect({
    on_connect = on_connect,
    on_exit = lifecycle.on_crash,
    on_none = function(problem)
      on_none(problem, start_locally)
    end,
  })
end

return M
