--- Runs the build script in the background.
local builds = require("player-one.host.builds")
local log = require("player-one.base.log")
local node = require("player-one.host.node")
local report = require("player-one.base.report")

local M = {}

--- Hears of a failure at most once. A build that was reported for stalling may succeed afterwards.
---@alias PlayerOne.OnBuilt fun(failure?: string, has_built?: boolean)

---@class PlayerOne.BuildRun
---@field on_built PlayerOne.OnBuilt
---@field announcement string
---@field has_begun? boolean it has found work to do
---@field cause? string

---@type PlayerOne.BuildRun?
local running
---@type string?
local failure

---@return boolean
function M.is_running()
  return running ~= nil
end

--- Why the last build failed, or the present one is stuck.
---@return string?
function M.failure()
  return failure
end

---@param arguments string[]
---@param on_line fun(line: string)
---@param on_exit fun(code: integer)
local function run_script(arguments, on_line, on_exit)
  local function on_output(_, lines)
    for _, line in ipairs(lines) do
      on_line(line)
    end
  end
  local ok, job = pcall(vim.fn.jobstart, vim.list_extend({ "node", builds.script }, arguments), {
    cwd = builds.root,
    env = { NODE_OPTIONS = "", PLAYER_ONE_NODE_OPTIONS = vim.env.NODE_OPTIONS },
    -- So that quitting neither waits for the build nor cuts it short.
    detach = vim.fn.has("win32") == 0,
    on_stdout = on_output,
    on_stderr = on_output,
    on_exit = function(_, code)
      on_exit(code)
    end,
  })
  if not ok or job <= 0 then
    on_line("failed: Node did not start")
    on_exit(1)
  end
end

---@param cause string
---@return string
local function failed_because(cause)
  return ("the build failed (%s); see :PlayerOne log, then run :PlayerOne build"):format(cause)
end

---@param message string
local function fail(message)
  if not failure then
    failure = message
    running.on_built(message)
  end
end

---@param line string
local function on_line(line)
  log.add(line)
  local word, text = line:match("^(%l+):? ?(.*)")
  if word == "building" then
    running.has_begun = true
    report.info(running.announcement)
  elseif word == "stalled" then
    fail(failed_because(text))
  elseif word == "failed" then
    running.cause = text
  end
end

---@param code integer
local function on_exit(code)
  local run = running
  if code ~= 0 then
    fail(node.problem(code) or failed_because(run.cause or "it ended with code " .. code))
  end
  running = nil
  if code == 0 then
    failure = nil
    run.on_built(nil, run.has_begun)
  end
end

--- If a build is running already, `on_built` takes the place of whoever waited for that one.
---@param force boolean
---@param announcement string said if there turns out to be work to do
---@param on_built PlayerOne.OnBuilt
function M.run(force, announcement, on_built)
  if running then
    running.on_built = on_built
    if failure then
      on_built(failure)
    end
    return
  elseif not builds.can_build() then
    return on_built(("the host cannot be built in %s, which is read-only or lacks the sources"):format(builds.root))
  elseif node.problem() then
    return on_built(node.problem())
  end
  running, failure = { on_built = on_built, announcement = announcement }, nil
  run_script(force and {} or { "--if-stale" }, on_line, on_exit)
end

--- Has old builds cleared away, if there are any.
function M.tidy()
  if not running and builds.has_leftovers() and builds.can_build() then
    run_script({ "--tidy" }, log.add, function() end)
  end
end

return M
