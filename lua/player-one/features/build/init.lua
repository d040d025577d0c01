--- Builds the host, and decides what happens to the sound during the build and after it.
local lifecycle = require("player-one.host.lifecycle")
local local_host = require("player-one.host.local_host")
local report = require("player-one.base.report")
local script = require("player-one.features.build.script")

local M = { delete_unused = script.delete_unused }

local OUTDATED = "the plugin has been updated since this editor started; restart Neovim to use the new host"

--- Builds when there is no host to use in the meantime.
---@param force boolean build even if the sources have not changed
function M.build_and_launch(force)
  lifecycle.await("building")
  local announcement = "building the sound host in the background; sound starts when it is done"
  if local_host.check_newest() == "incompatible" then
    announcement = "rebuilding the sound host for this version of the plugin; sound starts when it is done"
  end
  local function on_built(err, has_built)
    if err then
      lifecycle.give_up(err)
    elseif local_host.check_newest() ~= "compatible" then
      lifecycle.give_up(OUTDATED)
    else
      local_host.launch("")
      if has_built then
        report.info("the sound host is built")
      end
    end
  end
  script.run(force, announcement, lifecycle.while_connected(on_built))
end

--- Builds while the current host keeps playing.
---@param restart? fun() given if the user has asked for the build, and so expects the new host at once
function M.build_in_background(restart)
  script.run(restart ~= nil, "building a new sound host in the background", function(err, has_built)
    if err then
      return report.warn(err .. ". The last good host stays in use")
    elseif local_host.check_newest() ~= "compatible" then
      return report.warn(OUTDATED)
    end
    local_host.prefer_newest()
    if restart then
      report.info("the sound host is built")
      restart()
    elseif has_built then
      -- A restart now would cut off whatever is playing.
      report.info("the sound host is built; it takes over at the next start, or with :PlayerOne restart")
    end
  end)
end

--- Builds from sources that are newer than the running host.
function M.update()
  if not script.is_running() then
    M.build_in_background()
  end
end

return M
