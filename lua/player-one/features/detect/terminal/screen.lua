--- Guesses from a terminal's screen whether the user has quit an interactive program: the last lines show a command
--- such as `exit`, or the output has vanished. A full-screen program's output vanishes when it exits, and Neovim gives
--- no other sign of the alternate screen.
local reporter = require("player-one.features.detect.reporter")

local api = vim.api

local M = {}

local SAMPLE_MS = 50
--- A screen that vanishes within this time before the exit is attributed to the exit.
local EXIT_WINDOW_SECONDS = 0.5
--- With fewer lines, it may be a progress bar that is replaced by a summary.
local MIN_LINES = 3
--- A new prompt, or Neovim's line about the exit, may add this many.
local ADDED_LINES = 3
local EXIT_COMMANDS = { exit = true, ["exit()"] = true, quit = true, ["quit()"] = true, logout = true }

---@class PlayerOne.Screen
---@field line_count integer
---@field rows table<integer, string> the non-empty ones

--- A flood of commands asks for the same screen many times.
---@type { buffer?: integer, tick?: integer, screen?: PlayerOne.Screen }
local latest = {}
---@type table<integer, fun()> by buffer
local listeners = {}

---@param buffer integer
---@return PlayerOne.Screen
function M.sample(buffer)
  local tick = api.nvim_buf_get_changedtick(buffer)
  if latest.buffer == buffer and latest.tick == tick then
    return latest.screen
  end
  local line_count, rows = api.nvim_buf_line_count(buffer), {}
  -- Only the last screenful is sampled, since the scrollback never vanishes.
  local window = vim.fn.win_findbuf(buffer)[1]
  local height = window and vim.fn.winheight(window) or vim.o.lines
  for row, text in ipairs(api.nvim_buf_get_lines(buffer, math.max(0, line_count - height), -1, false)) do
    if text:find("%S") and not text:find("^%[Process exited") then
      rows[row] = text
    end
  end
  latest = { buffer = buffer, tick = tick, screen = { line_count = line_count, rows = rows } }
  return latest.screen
end

---@param before PlayerOne.Screen
---@param now PlayerOne.Screen
---@param is_shell_command boolean a shell's prompt stays, unless a program has the whole screen
---@return boolean
local function has_vanished(before, now, is_shell_command)
  -- Output that scrolls adds lines, until the scrollback is full.
  if math.abs(now.line_count - before.line_count) > ADDED_LINES or next(before.rows) == nil then
    return false
  end
  local kept = {}
  for _, text in pairs(now.rows) do
    kept[text] = true
  end
  for row, text in pairs(before.rows) do
    if kept[text] or vim.startswith(now.rows[row] or "", text) then
      return false
    end
  end
  return is_shell_command or next(now.rows) == nil or vim.tbl_count(before.rows) >= MIN_LINES
end

--- Whether one of the last two lines is a command such as `exit`, alone or after a prompt.
---@param screen PlayerOne.Screen
---@return boolean
local function ends_with_exit_command(screen)
  local rows = vim.tbl_keys(screen.rows)
  table.sort(rows)
  for i = math.max(1, #rows - 1), #rows do
    local line = screen.rows[rows[i]]
    local before, word = line:match("(%S?)%s*%f[%S](%S+)%s*$")
    if (EXIT_COMMANDS[word] and not before:find("%w")) or line:find("[$#>%%] exit %d+%s*$") then
      return true
    end
  end
  return false
end

--- Attaches for one change at a time, so that a flood of output costs almost nothing.
---@param buffer integer
---@param listener fun() replaces the one that was waiting
local function on_next_change(buffer, listener)
  local function notify()
    vim.defer_fn(listeners[buffer], SAMPLE_MS)
    listeners[buffer] = nil
    return true
  end
  if not listeners[buffer] then
    api.nvim_buf_attach(buffer, false, { on_lines = notify, on_detach = notify })
  end
  listeners[buffer] = listener
end

---@param buffer integer
---@param prompt? PlayerOne.Screen for a shell's command, the screen before it
---@return fun(): boolean stop says whether the screen suggests that the user quit the program
function M.watch(buffer, prompt)
  local is_shell_command = prompt ~= nil
  local last = prompt or M.sample(buffer)
  local vanished_at = -math.huge
  -- The first thing to vanish is the prompt, which also happens for `clear`.
  local clears_to_ignore = is_shell_command and 1 or 0
  local stopped = false

  local function check()
    if not api.nvim_buf_is_loaded(buffer) then
      return
    end
    local now = M.sample(buffer)
    if now == last then
      return
    end
    local is_scrollback_full = now.line_count >= vim.bo[buffer].scrollback
    if not is_scrollback_full and has_vanished(last, now, is_shell_command) then
      clears_to_ignore = clears_to_ignore - 1
      if clears_to_ignore < 0 then
        vanished_at = reporter.now()
      end
    end
    last = now
  end

  local function await_change()
    if not stopped and api.nvim_buf_is_loaded(buffer) then
      check()
      on_next_change(buffer, await_change)
    end
  end
  await_change()

  return function()
    stopped = true
    check()
    return reporter.seconds_since(vanished_at) < EXIT_WINDOW_SECONDS or ends_with_exit_command(last)
  end
end

return M
