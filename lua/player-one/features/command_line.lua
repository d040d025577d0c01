--- Runs `player-one`, the plugin's command line, as a job.
local ROOT = require("player-one.base.path").ROOT
local node = require("player-one.host.node")

local M = {}

---@param listener? fun(message: string)
---@return function
local function output_handler(listener)
  return function(_, lines)
    local message = vim.trim((table.concat(lines, "\n"):gsub("player%-one: ", "")))
    if listener and message ~= "" then
      listener(message)
    end
  end
end

---@param arguments string[]
---@param on_error fun(message: string)
---@param on_output? fun(message: string)
---@return integer job
function M.start(arguments, on_error, on_output)
  return vim.fn.jobstart({ "node", ROOT .. "/rplugin/node/player-one/cli.js", unpack(arguments) }, {
    cwd = ROOT,
    env = node.ENVIRONMENT,
    stdout_buffered = true,
    stderr_buffered = true,
    on_stdout = output_handler(on_output),
    on_stderr = output_handler(on_error),
  })
end

return M
