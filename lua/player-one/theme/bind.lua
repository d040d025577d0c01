--- Gives a theme its autocmds. They must exist when `setup` returns, so that a configuration can clear one on its
--- next line. All that they call is loaded afterwards.
local once = require("player-one.base.once")

local api = vim.api

local M = {}

local GROUP = "PlayerOne"

--- A theme at work.
---@class PlayerOne.BoundTheme
---@field emit fun(name: string, data: any)
---@field cleared fun(): string[] the events whose autocmds the user has cleared
---@field stop fun()

--- Autocmds that were made ahead of their theme, by their events. The theme supplies the callbacks.
---@alias PlayerOne.Reserved table<string, { id: integer, callback?: fun(args: table) }>

--- Empties the group PlayerOne. It exists even while the plugin is disabled, for configurations that name it.
function M.clear()
  api.nvim_create_augroup(GROUP, { clear = true })
end

---@param events string[]
function M.clear_events(events)
  for _, event in ipairs(events) do
    api.nvim_clear_autocmds({ group = GROUP, event = event })
  end
end

---@param event string
---@param pattern? string|string[]
---@param callback fun(args: table)
---@return integer id
local function create(event, pattern, callback)
  local spec = { group = GROUP, pattern = pattern, desc = "Play the theme's sound", callback = callback }
  return api.nvim_create_autocmd(event, spec)
end

--- Makes the autocmds of a theme that is not loaded yet.
---@param events string[]
---@param load fun() loads and attaches the theme, unless that has been done
---@return PlayerOne.Reserved
function M.reserve(events, load)
  local reserved = {}

  ---@param event string
  local function reserve(event)
    local slot = {}
    slot.id = create(event, nil, function(args)
      load()
      if slot.callback then
        slot.callback(args)
      end
    end)
    reserved[event] = slot
  end

  M.clear()
  for _, event in ipairs(events) do
    if not reserved[event] then
      reserve(event)
    end
  end
  return reserved
end

---@param binding PlayerOne.Binding
---@param callback fun(args: table)
---@param reserved PlayerOne.Reserved
local function connect(binding, callback, reserved)
  if reserved[binding.event] and not binding.pattern then
    reserved[binding.event].callback = callback
    return
  end
  local ok, cause = pcall(create, binding.event, binding.pattern, callback)
  if not ok then
    local entry = (binding.plain or binding.by_user)[1]
    entry.report(entry.path .. ".pattern: " .. tostring(cause))
  end
end

---@param reserved PlayerOne.Reserved
local function delete_unused(reserved)
  for _, slot in pairs(reserved) do
    if not slot.callback then
      -- The user may have cleared it.
      pcall(api.nvim_del_autocmd, slot.id)
    end
  end
end

---@param theme PlayerOne.LoadedTheme
---@param reserved PlayerOne.Reserved
---@return PlayerOne.BoundTheme
function M.attach(theme, reserved)
  local lineup = require("player-one.theme.lineup").of(theme.entries, theme.settings)
  local stopped = false
  local dispatch

  local function dispatcher()
    if not dispatch then
      dispatch = once.run(require, "player-one.theme.dispatch")
      dispatch.use(theme, lineup)
    end
    return dispatch
  end

  api.nvim_create_augroup(GROUP, { clear = false })
  for _, binding in ipairs(lineup.bindings) do
    connect(binding, function(args)
      dispatcher().event(binding, args)
    end, reserved)
  end
  delete_unused(reserved)

  vim.schedule(function()
    if not stopped then
      dispatcher().start()
    end
  end)

  return {
    emit = function(name, data)
      dispatcher().emit(name, data)
    end,
    cleared = function()
      local events = {}
      for _, binding in ipairs(lineup.bindings) do
        if vim.fn.exists("#PlayerOne#" .. binding.event) == 0 then
          table.insert(events, binding.event)
        end
      end
      return events
    end,
    stop = function()
      stopped = true
      if dispatch then
        dispatch.stop()
      end
    end,
  }
end

return M
