--- Reports the results of overseer.nvim's tasks.
local reporter = require("player-one.features.detect.reporter")

local M = { events = {} }

--- Each task's last known status, and when it changed to that.
---@type table<table, { status: string, since: number }>
local known = setmetatable({}, { __mode = "k" })

---@param task table
---@param before? { status: string, since: number }
local function report(task, before)
  local data = { source = "overseer", text = task.name }
  if before and before.status == "RUNNING" then
    data.seconds = reporter.seconds_since(before.since)
  end
  if task.status == "FAILURE" then
    -- A task may fail because of its output, with the exit code 0.
    data.status = math.max(1, task.exit_code or 1)
  elseif task.status == "SUCCESS" and not task.ephemeral and not task.parent_id then
    -- Ephemeral tasks and subtasks are only steps of another task.
    data.status = 0
  end
  if data.status then
    reporter.notify_result(data)
  end
end

---@param on_change fun(task: table, before?: table)
local function compare(on_change)
  for _, task in ipairs(package.loaded.overseer.list_tasks({ include_ephemeral = true })) do
    local before = known[task]
    if not before or before.status ~= task.status then
      known[task] = { status = task.status, since = reporter.now() }
      on_change(task, before)
    end
  end
end

--- Tasks that have already finished are not reported.
function M.attach()
  compare(function() end)
end

function M.events.OverseerListUpdate()
  compare(report)
end

return M
