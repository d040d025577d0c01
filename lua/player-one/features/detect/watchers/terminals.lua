--- Detects `command_success`, `command_failure` and `attention` in terminal buffers, by passing their events to a
--- `Terminal` for each job.
local Terminal = require("player-one.features.detect.terminal.terminal")
local compat = require("player-one.base.compat")
local keycodes = require("player-one.action.keycodes")
local reporter = require("player-one.features.detect.reporter")

local api = vim.api

local M = {}

local QUIT_KEYS = keycodes.set("<C-c> <C-d> <C-z> <Esc> q")
--- These two only leave Terminal mode.
local MODE_KEYS = keycodes.set("<C-\\> <C-n>")

--- By channel, because plugins reuse one buffer for several jobs.
---@type table<integer, PlayerOne.Terminal>
local terminals = {}

--- Nil for a buffer with no job, such as one in which a plugin only shows text.
---@param buffer integer
---@param began_at? number
---@return PlayerOne.Terminal? terminal, integer? channel
local function terminal_of(buffer, began_at)
  local has_job, channel = pcall(api.nvim_buf_get_var, buffer, "terminal_job_id")
  if not has_job or not api.nvim_buf_is_loaded(buffer) then
    return nil
  elseif not terminals[channel] then
    local argv = api.nvim_get_chan_info(channel).argv
    terminals[channel] = argv and Terminal.new(buffer, argv, began_at)
  end
  return terminals[channel], channel
end

---@param buffer integer
local function update_visibility(buffer)
  local terminal = terminal_of(buffer)
  if terminal then
    terminal:update_visibility()
  end
end

---@param args { buf: integer }
function M.TermOpen(args)
  local terminal = terminal_of(args.buf, reporter.now())
  if not terminal then
    return
  elseif vim.bo[args.buf].buflisted then
    terminal:update_visibility()
  end
  -- Checked later, because a plugin may open a window only to start the job in it.
  vim.schedule(function()
    terminal:update_visibility()
  end)
end

---@param args { buf: integer }
function M.TermClose(args)
  local terminal, channel = terminal_of(args.buf)
  if terminal and channel then
    terminals[channel] = nil
    terminal:on_close(tonumber(vim.v.event.status) or 0)
  end
end

---@type PlayerOne.KeyHook
function M.key(action, key, mode)
  local terminal = mode == "t" and not MODE_KEYS[key] and terminal_of(action.before.buffer)
  if terminal then
    terminal:on_key(QUIT_KEYS[keycodes.simplify(key)] == true)
  end
end

---@param args { buf: integer, data: string|{ sequence: string, cursor?: integer[] } } a string in Neovim 0.10
local function on_request(args)
  local terminal = terminal_of(args.buf)
  local request = type(args.data) == "table" and args.data or { sequence = args.data }
  if terminal and request.sequence then
    terminal:on_request(request.sequence, request.cursor and request.cursor[1])
  end
end

---@param group integer
function M.start(group)
  if compat.HAS_TERM_REQUEST then
    api.nvim_create_autocmd("TermRequest", { group = group, desc = "Read escape sequences", callback = on_request })
  end
  api.nvim_create_autocmd("BufWinEnter", {
    group = group,
    desc = "Track which terminals the user has seen",
    callback = function(args)
      if next(terminals) and vim.bo[args.buf].buftype == "terminal" then
        vim.schedule_wrap(update_visibility)(args.buf)
      end
    end,
  })
  for _, buffer in ipairs(api.nvim_list_bufs()) do
    update_visibility(buffer)
  end
end

return M
