--- Reports the results of neotest's runs. It has no autocmds, so the user has to add our consumer to its setup.
local guard = require("player-one.features.detect.integrations.guard")
local reporter = require("player-one.features.detect.reporter")

local M = {}

local state = {
  is_consumer = false,
  --- When each adapter's run began.
  ---@type table<any, number>
  began_at = {},
  was_stopped = false,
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

---@param adapter any
local function on_run(adapter)
  state.began_at[adapter], state.was_stopped = reporter.now(), false
  -- neotest reports the tests of a stopped run as failed, and has no event for a stop.
  guard.listen_before("neotest", vim.tbl_get(package.loaded, "neotest", "run"), "stop", function()
    state.was_stopped = true
  end)
end

---@param adapter any
---@param results table<string, { status: string }>
---@param is_partial? boolean
local function on_results(adapter, results, is_partial)
  local status = not is_partial and not state.was_stopped and status_of(results)
  if status then
    local seconds = reporter.seconds_since(state.began_at[adapter])
    reporter.notify_result({ source = "neotest", status = status, seconds = seconds })
  end
end

---@param client { listeners: table }
function M.consume(client)
  -- neotest calls its listeners from coroutines, where the API may not be available.
  client.listeners.run = vim.schedule_wrap(guard.listener("neotest", on_run))
  client.listeners.results = vim.schedule_wrap(guard.listener("neotest", on_results))
  state.is_consumer = true
end

---@return string?
function M.missing()
  if not state.is_consumer then
    return 'Add this to its setup: consumers = { player_one = require("player-one.neotest") }'
  end
end

return M
