--- Whether Node can run the host, and with which of the user's options.
local builds = require("player-one.host.builds")
local log = require("player-one.base.log")

local M = {}

--- How the entry and the build script say that Node is too old.
local OLD_NODE = 86
local TRIAL_MS = 3000

--- What to run the host with, by the value of NODE_OPTIONS that was tried.
---@type table<string, string>
local tried = { [""] = "" }

---@param exit_code? integer
---@return string?
function M.problem(exit_code)
  local what
  if exit_code == OLD_NODE then
    what = "this Node.js is too old"
  elseif vim.fn.executable("node") == 0 then
    what = "Node.js was not found"
  else
    return nil
  end
  return what .. "; install Node.js 20 or later with npm (https://nodejs.org), then run :PlayerOne restart"
end

--- NODE_OPTIONS is often meant for the user's project. It is tried once, and left out if Node then fails in our folder,
--- hangs, or prints to what will be the channel.
---@param on_chosen fun(node_options: string) called at once if there is nothing to try
function M.choose_options(on_chosen)
  local given = vim.env.NODE_OPTIONS or ""
  if tried[given] then
    return on_chosen(tried[given])
  end
  local prints = false
  local ok, job = pcall(vim.fn.jobstart, { "node", "-e", "process.exit()" }, {
    cwd = builds.root,
    on_stdout = function(_, lines)
      prints = prints or table.concat(lines, "\n") ~= ""
    end,
    on_exit = function(_, code)
      tried[given] = given
      if code ~= 0 or prints then
        tried[given] = ""
        log.add("the host runs without NODE_OPTIONS, with which Node fails or prints")
      end
      on_chosen(tried[given])
    end,
  })
  if not ok or job <= 0 then
    return on_chosen("")
  end
  vim.defer_fn(function()
    vim.fn.jobstop(job)
  end, TRIAL_MS)
end

return M
