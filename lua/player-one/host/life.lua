--- The host's life: building it, starting it, and starting it again after a crash.
local build = require("player-one.host.build")
local channel = require("player-one.host.channel")
local exit = require("player-one.host.exit")
local options = require("player-one.base.options")
local report = require("player-one.base.report")
local uv = require("player-one.base.compat").uv

local M = {}

--- Milliseconds before each restart. One more crash within `STABLE_MS` of the last, and the host stays off.
local BACK_OFF = { 100, 400, 1600 }
local STABLE_MS = 60000

--- A new host is sent what the last one knew, in this order, because each stage may refer to those before it.
---@alias PlayerOne.Stage "buffers"|"names"|"voices"|"theme"
local STAGES = { "buffers", "names", "voices", "theme" }

---@alias PlayerOne.HostState "stopped"|"building"|"starting"|"running"|"restarting"|"off"
---@type PlayerOne.HostState
local state = "stopped"
--- Why it is off.
---@type string?
local problem
--- Grows when a host is let go, so that its late callbacks can be told from the present one's.
local generation = 0
local crashes, crashed_at = 0, 0
local fetched_outputs = false
---@type table<PlayerOne.Stage, fun()>
local restorers = {}

---@return PlayerOne.HostState state, string? problem
function M.state()
  return state, problem
end

---@param stage PlayerOne.Stage
---@param restore fun() sends a new host that stage's part
function M.on_launch(stage, restore)
  restorers[stage] = restore
end

--- A callback that does nothing once the present host has been let go.
---@param callback function
---@return function
local function while_current(callback)
  local mine = generation
  return function(...)
    if generation == mine then
      callback(...)
    end
  end
end

---@param next_state PlayerOne.HostState
---@param why string what those who wait for the host are told
local function let_go(next_state, why)
  state, problem = next_state, nil
  if next_state == "off" then
    problem = why
  end
  generation = generation + 1
  channel.close(why)
end

---@param why string
local function give_up(why)
  let_go("off", why)
  report.error(why)
end

---@param fatal? string why starting again cannot help
local function on_crash(fatal)
  if uv.now() - crashed_at >= STABLE_MS then
    crashes = 0
  end
  crashes, crashed_at = crashes + 1, uv.now()
  if fatal then
    return give_up(fatal)
  elseif crashes > #BACK_OFF then
    return give_up("the sound host keeps crashing, and stays off; see :PlayerOne log, then :PlayerOne restart")
  end
  let_go("restarting", "the sound host ended")
  channel.expect()
  local function start_again()
    state = "stopped"
    M.start()
  end
  vim.defer_fn(while_current(start_again), BACK_OFF[crashes])
end

local function configure()
  local now = options.current()
  channel.send("configure", {
    output = now.output,
    device = now.device,
    release_after = now.release_after,
    master_volume = now.master_volume,
    cache_size = now.cache_size,
  })
end

local function restore()
  configure()
  for _, stage in ipairs(STAGES) do
    if restorers[stage] then
      restorers[stage]()
    end
  end
end

local function launch()
  local start_process = require("player-one.host.process")[options.current().host]
  local process, failure = start_process(while_current(on_crash))
  if not process then
    return give_up(failure)
  end
  state = "starting"
  channel.open(process, restore)
end

---@param force boolean
local function build_and_launch(force)
  state = "building"
  channel.expect()
  local function on_built(failure)
    if failure then
      give_up(failure)
    else
      launch()
    end
  end
  build.run(force, while_current(on_built))
end

local function stop_on_exit()
  exit.watch(function()
    if state == "running" then
      exit.take_leave(options.current().host == "job")
    end
    let_go("off", "the editor is exiting")
  end)
end

local function reset()
  crashes = 0
  let_go("stopped", "the sound host was restarted")
end

--- Starts the host unless it is on its way or has been given up. It never waits.
function M.start()
  if state ~= "stopped" then
    return
  end
  stop_on_exit()
  if build.is_fresh() then
    launch()
  else
    build_and_launch(false)
  end
end

function M.restart()
  reset()
  M.start()
end

function M.rebuild()
  reset()
  stop_on_exit()
  build_and_launch(true)
end

options.on_change(function(before)
  local now = options.current()
  if now.host ~= before.host then
    reset()
  end
  if channel.is_open() then
    configure()
  end
  if before.is_enabled and not now.is_enabled then
    channel.send("stop", vim.NIL)
  end
end)

channel.on("ready", function()
  state = "running"
end)

channel.on("silence", function(failures, lacks_package)
  if lacks_package and not fetched_outputs and not build.has_native_packages() then
    fetched_outputs = true
    return M.rebuild()
  end
  local why = "no audio output was found"
  local first = failures[1]
  -- If the device is wrong, the first output's cause names the right ones.
  if #failures == 1 or (first and vim.startswith(first.cause, "device:")) then
    why = ("%s: %s"):format(first.name, first.cause)
  end
  report.warn(why .. ". Sounds stay silent until there is one; see :checkhealth player-one")
end)

return M
