--- Runs scripts/build.mjs in the background, to build the host or to delete unused builds. This has to be in Lua,
--- because it must work when there is no host yet.
local ROOT = require("player-one.base.path").ROOT
local log = require("player-one.base.log")
local node = require("player-one.host.node")
local report = require("player-one.base.report")

local M = {}

local SCRIPT = ROOT .. "/scripts/build.mjs"
--- The script's exit code for a folder that it may not write to.
local READ_ONLY = 85
local CANNOT_BUILD = ("the host cannot be built in %s, which is read-only or lacks the sources"):format(ROOT)

---@alias PlayerOne.OnBuilt fun(err?: string, has_built?: boolean)

---@class PlayerOne.BuildJob
---@field on_built PlayerOne.OnBuilt
---@field announcement string
---@field has_built? boolean the script found the current build out of date
---@field cause? string the script's reason for failing

---@type { job?: PlayerOne.BuildJob, err?: string }
local state = {}

---@return boolean
function M.is_running()
  return state.job ~= nil
end

--- Why the last build failed.
---@return string?
function M.failure()
  return state.err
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
  local ok, job = pcall(vim.fn.jobstart, vim.list_extend({ "node", SCRIPT }, arguments), {
    cwd = ROOT,
    env = { NODE_OPTIONS = "", PLAYER_ONE_NODE_OPTIONS = vim.env.NODE_OPTIONS },
    -- So that quitting neither waits for the build nor kills it.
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

--- The script reports its progress in lines that start with `building` or `failed:`.
---@param line string
local function on_line(line)
  log.add(line)
  local word, text = line:match("^(%l+):? ?(.*)")
  if word == "building" then
    state.job.has_built = true
    report.info(state.job.announcement)
  elseif word == "failed" then
    state.job.cause = text
  end
end

---@param code integer
local function on_exit(code)
  local job = assert(state.job)
  state = {}
  if code == 0 then
    return job.on_built(nil, job.has_built)
  elseif code == READ_ONLY then
    return job.on_built(CANNOT_BUILD)
  end
  local cause = job.cause or ("it exited with code " .. code)
  state.err = node.problem(code)
    or ("the build failed (%s); see :PlayerOne log, then run :PlayerOne build"):format(cause)
  job.on_built(state.err)
end

--- Starts a build. If one is running already, `on_built` replaces its callback.
---@param force boolean build even if the sources have not changed
---@param announcement string shown if there is something to build
---@param on_built PlayerOne.OnBuilt
function M.run(force, announcement, on_built)
  if state.job then
    state.job.on_built = on_built
  elseif vim.fn.filereadable(SCRIPT) == 0 then
    on_built(CANNOT_BUILD)
  elseif node.problem() then
    on_built(node.problem())
  else
    state = { job = { on_built = on_built, announcement = announcement } }
    run_script(force and {} or { "--if-stale" }, on_line, on_exit)
  end
end

--- Deletes the builds that no editor uses. A running build does so when it ends.
function M.delete_unused()
  if not state.job then
    run_script({ "--tidy" }, log.add, function() end)
  end
end

return M
