--- One terminal buffer with a job. It tracks the job and the shell commands in it, reports how they end, and reports
--- the desktop notifications that they send as `attention`.
local chunks = require("player-one.features.detect.terminal.chunks")
local program = require("player-one.features.detect.terminal.program")
local reporter = require("player-one.features.detect.reporter")
local screen = require("player-one.features.detect.terminal.screen")
local sequences = require("player-one.features.detect.terminal.sequences")
local uv = require("player-one.base.compat").uv

--- This long after a command's end, the buffer shows the new prompt, or the shell has exited.
local SETTLE_MS = 80
--- A program that exits within this many seconds of a quit or interrupt key was ended by the user.
local QUIT_SECONDS = 5
--- A start that Neovim reports out of order comes within this many seconds of the command's end.
local REORDER_SECONDS = 0.2
--- How many lines a prompt and a command that was typed ahead may take.
local MAX_PROMPT_LINES = 8

--- The job, or a command in its shell.
---@class PlayerOne.Run
---@field began_at? number from `reporter.now()`
---@field text? string its command line
---@field stop_watching fun(): boolean from `screen.watch`
---@field quit_key_at? number when the last key was typed, if that was a quit or interrupt key

---@class PlayerOne.Terminal
---@field private buffer integer
---@field private was_shown boolean plugins run terminals that the user never sees
---@field private job? PlayerOne.Run nil for a shell or another interactive program
---@field private command? PlayerOne.Run
---@field private unmatched_end? { sequence: PlayerOne.Sequence, at: number } the last end, if it had no start
---@field private prompt? PlayerOne.Screen sampled at the last prompt, before the command could draw
---@field private ended? { run: PlayerOne.Run, data: PlayerOne.NotificationData } a command whose result is due
---@field private timers { result: uv.uv_timer_t, prompt: uv.uv_timer_t }
---@field private last_sequence? string
local Terminal = {}
Terminal.__index = Terminal

---@param buffer integer
---@param argv string[]
---@param began_at? number
---@return PlayerOne.Terminal
function Terminal.new(buffer, argv, began_at)
  local self = setmetatable({ buffer = buffer, was_shown = false }, Terminal)
  self.timers = { result = assert(uv.new_timer()), prompt = assert(uv.new_timer()) }
  if not program.is_interactive(argv) then
    self.job = { began_at = began_at, text = program.describe(argv), stop_watching = screen.watch(buffer) }
  end
  return self
end

--- Records whether the buffer is in a window that the user can see.
function Terminal:update_visibility()
  for _, window in ipairs(vim.fn.win_findbuf(self.buffer)) do
    local is_real = vim.fn.win_gettype(window) ~= "autocmd" and not vim.api.nvim_win_get_config(window).hide
    self.was_shown = self.was_shown or is_real
  end
end

---@param is_quit_key boolean whether the key commonly quits or interrupts a program
function Terminal:on_key(is_quit_key)
  local run = self.command or self.job
  if run then
    run.quit_key_at = is_quit_key and reporter.now() or nil
  end
end

---@private
---@param run PlayerOne.Run
---@param data PlayerOne.NotificationData
function Terminal:report_result(run, data)
  local quit_by_screen = run.stop_watching()
  local quit_by_key = run.quit_key_at ~= nil and reporter.seconds_since(run.quit_key_at) < QUIT_SECONDS
  self:update_visibility()
  if self.was_shown and not quit_by_screen and not quit_by_key then
    data.text = run.text
    reporter.notify_result(data, vim.fn.bufwinid(self.buffer) ~= -1)
  end
end

--- Also drops the job: a program that reports commands is a shell, and exiting a shell is not a result.
---@private
function Terminal:drop_runs()
  for _, run in pairs({ self.job, self.command }) do
    run.stop_watching()
  end
  self.job, self.command = nil, nil
end

---@private
function Terminal:report_ended()
  local ended = self.ended
  self.ended = nil
  if ended then
    self:report_result(ended.run, ended.data)
  end
end

---@private
function Terminal:sample_prompt()
  if vim.api.nvim_buf_is_loaded(self.buffer) then
    self.prompt = screen.sample(self.buffer)
  end
end

--- Each timer restarts, so that a flood of marks leaves no backlog.
---@private
---@param name "result"|"prompt"
---@param method fun(self: PlayerOne.Terminal)
function Terminal:when_settled(name, method)
  self.timers[name]:start(SETTLE_MS, 0, function()
    vim.schedule_wrap(method)(self)
  end)
end

---@private
---@param status? integer
function Terminal:end_command(status)
  local command = self.command
  -- Some prompts report an end every time, even without a command.
  if not command or not status then
    return self:drop_runs()
  end
  self.command = nil
  local earlier = self.ended
  -- In a flood of commands, an instant success would only share the sound of the next.
  if earlier and earlier.data.status == 0 and earlier.data.seconds < SETTLE_MS / 1000 then
    earlier.run.stop_watching()
  else
    self:report_ended()
  end
  local data = { source = "shell", status = status, seconds = reporter.seconds_since(command.began_at) }
  self.ended = { run = command, data = data }
  self:when_settled("result", self.report_ended)
end

---@private
---@param text? string
function Terminal:start_command(text)
  self:drop_runs()
  if not program.is_interactive_line(text or "") then
    local stop_watching = screen.watch(self.buffer, self.prompt or screen.sample(self.buffer))
    self.command = { began_at = reporter.now(), text = text, stop_watching = stop_watching }
  end
end

--- Neovim 0.12 delays a sequence while output scrolls, so it may report a quick command's end before its start. The
--- start is then on an earlier line than the end, or on any line if the command has cleared the screen. The start of
--- a next command would be just below the end.
---@private
---@param start PlayerOne.Sequence
function Terminal:end_if_reordered(start)
  local unmatched = self.unmatched_end
  self.unmatched_end = nil
  if not unmatched or not start.row or reporter.seconds_since(unmatched.at) > REORDER_SECONDS then
    return
  end
  local lines_below = start.row - unmatched.sequence.row
  if lines_below < 0 or lines_below > MAX_PROMPT_LINES then
    self:end_command(unmatched.sequence.status)
  end
end

---@private
---@param sequence PlayerOne.Sequence
function Terminal:on_sequence(sequence)
  if sequence.kind == "notification" then
    local text = sequence.text or chunks.add(self.buffer, sequence.chunk)
    if text then
      reporter.notify({ signal = "attention", data = { source = "terminal", text = text } })
    end
  elseif sequence.kind == "end" then
    if not self.command then
      self.unmatched_end = { sequence = sequence, at = reporter.now() }
    end
    self:end_command(sequence.status)
    self:when_settled("prompt", self.sample_prompt)
  elseif sequence.kind == "prompt" then
    self:drop_runs()
    self:when_settled("prompt", self.sample_prompt)
  else
    self:start_command(sequence.text)
    self:end_if_reordered(sequence)
  end
end

---@param text string an escape sequence from `TermRequest`
---@param row? integer the cursor's line when it was sent
function Terminal:on_request(text, row)
  local sequence = sequences.parse(text, self.last_sequence)
  self.last_sequence = text
  if sequence then
    sequence.row = row
    self:on_sequence(sequence)
  end
end

---@param status integer
function Terminal:on_close(status)
  local job = self.job
  self.job = nil
  self:drop_runs()
  if job then
    self:report_result(job, { source = "terminal", status = status, seconds = reporter.seconds_since(job.began_at) })
  end
  -- The shell's last command has made it exit.
  if self.ended then
    self.ended.run.stop_watching()
    self.ended = nil
  end
  for _, timer in pairs(self.timers) do
    timer:close()
  end
end

return Terminal
