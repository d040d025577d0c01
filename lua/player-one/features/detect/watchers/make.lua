--- Detects `command_success` and `command_failure` for `:make` and `:!`.
local pipe_status = require("player-one.features.detect.make.pipe_status")
local quickfix = require("player-one.features.detect.make.quickfix")
local reporter = require("player-one.features.detect.reporter")
local shell_error = require("player-one.features.detect.make.shell_error")
local tracker = require("player-one.action.tracker")

local M = {}

local MAKES = { make = true, lmake = true }

--- A quickfix command, such as `:make` or `:grep`.
---@class PlayerOne.QuickfixRun
---@field command string
---@field began_at number
---@field list_id integer that of the list before it
---@field finish_probe fun(): integer?, integer?
---@field shell_error? integer nil for a plugin that fires the same events, and builds in the background

---@type PlayerOne.QuickfixRun?
local run

---@param command string
---@param what table as for `getqflist()`
---@return table
local function list_of(command, what)
  return command == "lmake" and vim.fn.getloclist(0, what) or vim.fn.getqflist(what)
end

---@param args { match: string }
function M.QuickFixCmdPre(args)
  if run then
    run.finish_probe()
  end
  local this = { command = args.match, began_at = reporter.now(), list_id = list_of(args.match, { id = 0 }).id }
  this.finish_probe = MAKES[args.match] and pipe_status.probe() or function() end
  run = this
  -- An error or an interrupt skips QuickFixCmdPost, and another autocmd may restore our option after that event.
  vim.schedule(function()
    this.finish_probe()
    if run == this then
      run = nil
    end
  end)
end

---@param status integer
local function on_shell_command(status)
  local action = tracker.current()
  if run then
    run.shell_error = status
  else
    local seconds = action and tracker.age(action) / 1000 or 0
    reporter.notify_result({ source = "shell", status = status, seconds = seconds }, true)
  end
end

function M.start()
  shell_error.watch(on_shell_command)
end

---@param ended PlayerOne.QuickfixRun
---@return integer? status nil if it cannot be known
local function status_of(ended)
  local of_shell, of_program = ended.finish_probe()
  of_shell = of_shell or ended.shell_error
  local may_hide = vim.o.shellpipe:find("[|;&]%s*%a") and not vim.o.shellpipe:find("%f[%w]exit%f[%W]")
  -- Without a new list, the shell never reached 'shellpipe', as in `true || make`.
  local has_list = list_of(ended.command, { id = 0 }).id ~= ended.list_id
  if not (may_hide and has_list) then
    return of_shell
  elseif of_program then
    return of_shell ~= 0 and of_shell or of_program
  elseif quickfix.shows_failure(list_of(ended.command, { items = 0 }).items) then
    return 1
  end
end

function M.QuickFixCmdPost()
  local ended = run
  run = nil
  local status = ended and MAKES[ended.command] and status_of(ended)
  if ended and status and ended.shell_error then
    local seconds = reporter.seconds_since(ended.began_at)
    reporter.notify_result({ source = "make", status = status, seconds = seconds, text = vim.o.makeprg })
  end
end

return M
