--- Reports the results of neogit's git commands. It has no event for a failed commit, push or pull, so those are read
--- from its command history.
local git = require("player-one.features.detect.integrations.git")
local reporter = require("player-one.features.detect.reporter")

local M = { events = {} }

---@alias PlayerOne.NeogitRun { cmd: string, code: integer, time: number, stdout: string[], stderr: string[] }

local EVENTS =
  { commit = "CommitComplete", push = "PushComplete", pull = "PullComplete", merge = "Merge", rebase = "Rebase" }
local STATUSES = { ok = 0, conflict = 1, failed = 1 }

--- How many items of the history have been read.
local read_count = 0

---@return PlayerOne.NeogitRun[]
local function history()
  return (package.loaded["neogit.runner"] or {}).history or {}
end

--- The command and what follows it, without git's own options.
---@param run PlayerOne.NeogitRun
---@return string[]
local function arguments_of(run)
  local line = run.cmd:gsub(" %-c %S+", "")
  return vim.split(line:match("^%S+.- (%l.*)") or "", " ")
end

--- The last result among the runs that have not been read.
---@return PlayerOne.NeogitRun?
local function take_result()
  local runs, last = history(), nil
  for i = read_count + 1, #runs do
    local output = vim.list_extend(vim.list_slice(runs[i].stdout), runs[i].stderr)
    if git.is_result(arguments_of(runs[i]), runs[i].code, output) then
      last = runs[i]
    end
  end
  read_count = #runs
  return last
end

---@param command string
---@param status? integer
---@param run? PlayerOne.NeogitRun
local function report(command, status, run)
  if status then
    local seconds = run and run.time / 1000
    reporter.notify_result({ source = "neogit", status = status, seconds = seconds, text = "git " .. command })
  end
end

function M.attach()
  read_count = #history()
end

for command, event in pairs(EVENTS) do
  M.events["Neogit" .. event] = function(data)
    -- The events that have no status come only after a success.
    report(command, STATUSES[data.status or "ok"], take_result())
  end
end

function M.idle()
  local run = take_result()
  if run then
    report(arguments_of(run)[1], run.code, run)
  end
end

return M
