--- Reports the results of neotest's runs. It has no autocmds, so the user has to add our consumer to its setup.
local reporter = require("player-one.features.detect.reporter")

local M = {}

local state = {
  is_consumer = false,
  --- When each adapter's run began.
  ---@type table<any, number>
  began_at = {},
  was_stopped = false,
  is_wrapped = false,
}

---@param results table<string, { status: string }>
---@return integer? status nil if all were skipped, as after a crash
local function status_of(results)
  local status
  for _, result in pairs(results) do
    if result.status == "failed" then
      return 1
    elseif result.status == "passed" then
      status = 0
    end
  end
  return status
end

--- neotest reports the tests of a stopped run as failed and has no event for a stop, so `run.stop` is wrapped.
local function wrap_stop()
  local run = (package.loaded.neotest or {}).run
  if state.is_wrapped or not run or not run.stop then
    return
  end
  state.is_wrapped = true
  local stop = run.stop
  run.stop = function(...)
    state.was_stopped = true
    return stop(...)
  end
end

---@param adapter any
local function on_run(adapter)
  state.began_at[adapter], state.was_stopped = reporter.now(), false
  wrap_stop()
end

---@param adapter any
---@param results table<string, { status: string }>
---@param is_partial? boolean
local function on_results(adapter, results, is_partial)
  local status = not is_partial and not state.was_stopped and status_of(results)
  if status then
    reporter.notify_result({
      source = "neotest",
      status = status,
      seconds = reporter.seconds_since(state.began_at[adapter]),
    })
  end
end

---@param client { listeners: table }
---@param guarded fun(callback: function): function
function M.consume(client, guarded)
  -- neotest calls its listeners from coroutines, where the API may not be available.
  client.listeners.run = vim.schedule_wrap(guarded(on_run))
  client.listeners.results = vim.schedule_wrap(guarded(on_results))
  state.is_consumer = true
end

---@return string?
function M.missing()
  if not state.is_consumer then
    return 'Add this to its setup: consumers = { player_one = require("player-one.neotest") }'
  end
end

return M
