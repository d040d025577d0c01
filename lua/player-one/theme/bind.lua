--- Connects a theme to the editor. Its autocmds must exist when `setup` returns, so that a configuration can clear one
--- on its next line. All that they call is loaded afterwards.
local api = vim.api

local M = {}

--- A theme at work.
---@class PlayerOne.Session
---@field emit fun(name: string, data: any)
---@field stop fun()

--- Whether the start-up sound has had its turn.
local started = false

--- Readies the host ahead of the first sound if anyone can hear it, and makes up for a missed VimEnter.
---@param theme PlayerOne.LoadedTheme
---@param at_start PlayerOne.Entry[]
local function wake(theme, at_start)
  if not require("player-one.theme.quiet").has_audience() or vim.v.exiting ~= vim.NIL then
    return
  end
  require("player-one.theme.upload").ensure(theme)
  if not started and vim.v.vim_did_enter == 1 then
    started = true
    local args = { event = "VimEnter", buf = api.nvim_get_current_buf(), file = "", match = "" }
    require("player-one.theme.choose").event(at_start, args)
  end
end

---@param theme PlayerOne.LoadedTheme
---@return PlayerOne.Session
function M.attach(theme)
  local lineup = require("player-one.theme.lineup").of(theme.entries, theme.switches)
  local stopped = false
  local choose, listen

  local function wake_unless_stopped()
    if not stopped then
      wake(theme, lineup.at_start)
    end
  end

  local function chooser()
    if not choose then
      choose = require("player-one.theme.choose")
      choose.use(theme, lineup)
      require("player-one.theme.quiet").watch(wake_unless_stopped)
    end
    return choose
  end

  local function listener()
    if not listen then
      listen = require("player-one.listen")
      listen.start(lineup.watchers, chooser())
    end
    return listen
  end

  ---@param binding PlayerOne.Binding
  ---@param args table
  local function on_event(binding, args)
    if binding.watched then
      listener().observe(args)
    end
    if binding.by_user then
      listener().note(args.event, args, binding.pattern and binding.by_user)
    end
    if binding.plain then
      chooser().event(binding.plain, args)
      if args.event == "VimEnter" then
        started = require("player-one.theme.quiet").has_audience()
      end
    end
  end

  local group = api.nvim_create_augroup("PlayerOne", { clear = true })
  for _, binding in ipairs(lineup.bindings) do
    local ok, cause = pcall(api.nvim_create_autocmd, binding.event, {
      group = group,
      pattern = binding.pattern,
      desc = "Play the theme's sound",
      callback = function(args)
        on_event(binding, args)
      end,
    })
    if not ok then
      local entry = (binding.plain or binding.by_user)[1]
      entry.report(entry.path .. ".pattern: " .. tostring(cause))
    end
  end

  vim.schedule(function()
    if not stopped then
      listener()
      wake(theme, lineup.at_start)
    end
  end)

  return {
    emit = function(name, data)
      chooser().news(name, data)
    end,
    stop = function()
      stopped = true
      api.nvim_create_augroup("PlayerOne", { clear = true })
      if listen then
        listen.stop()
      end
    end,
  }
end

return M
