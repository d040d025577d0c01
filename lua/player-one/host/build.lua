--- Builds the host in the background when there is no bundle, or its sources are newer.
local uv = require("player-one.base.compat").uv

local M = {}

M.root = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h:h")
M.entry = M.root .. "/rplugin/node/player-one/index.js"

--- How the entry and the build script say that Node is too old.
local OLD_NODE = 86

--- Those who wait for the build that is running.
---@type fun(problem?: string)[]?
local waiting

---@param path string
---@return number
local function newest(path)
  local stat = uv.fs_stat(path)
  if not stat then
    return 0
  elseif stat.type ~= "directory" then
    return stat.mtime.sec + stat.mtime.nsec / 1e9
  end
  local latest, folder = 0, uv.fs_scandir(path)
  for name in uv.fs_scandir_next, folder do
    latest = math.max(latest, newest(path .. "/" .. name))
  end
  return latest
end

--- By times alone. If they say no, the build script compares the contents before it does any work.
---@return boolean
function M.is_fresh()
  local built = newest(M.root .. "/rplugin/node/player-one/dist/stamp")
  return built > 0 and built >= math.max(newest(M.root .. "/src"), newest(M.root .. "/package.json"))
end

---@return boolean
function M.has_native_packages()
  return (uv.fs_stat(M.root .. "/node_modules/@audio/speaker") or uv.fs_stat(M.root .. "/../@audio/speaker")) ~= nil
end

---@param exit_code? integer
---@return string?
function M.node_problem(exit_code)
  if exit_code == OLD_NODE or vim.fn.executable("node") == 0 then
    local what = exit_code == OLD_NODE and "this Node.js is too old" or "Node.js was not found"
    return what .. "; install Node.js 20 or later with npm (https://nodejs.org), then run :PlayerOne restart"
  end
end

---@param force boolean
---@param on_done fun(problem?: string)
function M.run(force, on_done)
  if waiting then
    table.insert(waiting, on_done)
    return
  elseif M.node_problem() then
    return on_done(M.node_problem())
  end
  local report = require("player-one.base.report")
  local announced, last_line = false, ""
  local function on_output(_, lines)
    for _, line in ipairs(lines) do
      require("player-one.base.log").add(line)
      if line:find("%S") then
        last_line = line
      end
      if line:find("^building") and not announced then
        announced = true
        report.info("building the sound host in the background; sound starts when it is done")
      end
    end
  end
  waiting = { on_done }
  local command = { "node", M.root .. "/scripts/build.mjs" }
  if not force then
    table.insert(command, "--if-stale")
  end
  vim.fn.jobstart(command, {
    cwd = M.root,
    -- So that quitting neither waits for the build nor cuts it short.
    detach = vim.fn.has("win32") == 0,
    on_stdout = on_output,
    on_stderr = on_output,
    on_exit = function(_, code)
      local callbacks, problem = waiting, nil
      waiting = nil
      if code ~= 0 then
        local failure = ("the build failed (%s); see :PlayerOne log, then run :PlayerOne build"):format(last_line)
        problem = M.node_problem(code) or failure
      elseif announced then
        report.info("the sound host is built")
      end
      for _, callback in ipairs(callbacks) do
        callback(problem)
      end
    end,
  })
end

return M
