--- Indexes a theme's entries by autocmd event and by signal (an event that the plugin defines, such as `undo`), lists
--- the watchers that they need, and creates their autocmds in the group PlayerOne. Users may clear that group, or
--- single events in it, to silence sounds.
local signals = require("player-one.theme.signals")

local api = vim.api

local M = {}

local GROUP = "PlayerOne"

--- One autocmd.
---@class PlayerOne.Binding
---@field event string
---@field pattern? string|string[]
---@field is_watched? boolean a watcher needs the event
---@field resolves_save? boolean the sound of a save or a quit is chosen when this autocmd has run
---@field by_user? PlayerOne.Entry[] those that play only if the user's key caused the event
---@field plain? PlayerOne.Entry[] those that play whatever caused it

--- The index of a theme. It has only the entries that are switched on.
---@class PlayerOne.Bindings
---@field autocmds PlayerOne.Binding[]
---@field by_signal table<string, PlayerOne.Entry[]>
---@field by_effect table<string, PlayerOne.Entry[]> by built-in signal, or by `by_user` event without a pattern
---@field at_start PlayerOne.Entry[] those for VimEnter
---@field blocked table<string, boolean> the `blocks_lower` signals that are switched off
---@field watchers table<string, boolean> the names of the watchers that the entries need
---@field needs_signals? boolean it has a signal, or an event with `by_user`

---@param lists table<string, any>
---@param key string
---@param entry PlayerOne.Entry
local function append(lists, key, entry)
  lists[key] = lists[key] or {}
  table.insert(lists[key], entry)
end

--- A save plays at once, but only after all its `by_user` autocmds have run. One with a pattern may not run, so it is
--- followed by one without.
---@param autocmds PlayerOne.Binding[]
local function mark_saves(autocmds)
  local is_marked = {}
  for i = #autocmds, 1, -1 do
    local binding = autocmds[i]
    if binding.by_user and signals.info(binding.event).priority == "save" and not is_marked[binding.event] then
      is_marked[binding.event] = true
      if binding.pattern then
        table.insert(autocmds, i + 1, { event = binding.event, resolves_save = true })
      else
        binding.resolves_save = true
      end
    end
  end
end

---@param entries PlayerOne.Entry[]
---@param levels PlayerOne.Levels
---@return PlayerOne.Bindings
function M.index(entries, levels)
  local bindings = { autocmds = {}, by_signal = {}, by_effect = {}, at_start = {}, blocked = {}, watchers = {} }
  local by_event, with_pattern = {}, {}

  ---@param event string
  ---@param pattern? string|string[]
  ---@return PlayerOne.Binding
  local function binding_for(event, pattern)
    if pattern then
      table.insert(with_pattern, { event = event, pattern = pattern })
      return with_pattern[#with_pattern]
    elseif not by_event[event] then
      by_event[event] = { event = event }
      table.insert(bindings.autocmds, by_event[event])
    end
    return by_event[event]
  end

  ---@param signal PlayerOne.Signal
  local function watch(signal)
    for _, watcher in ipairs(signal.watchers) do
      bindings.watchers[watcher] = true
    end
    for _, event in ipairs(signal.events) do
      binding_for(event).is_watched = true
    end
  end

  ---@param name string
  ---@param entry PlayerOne.Entry
  local function add_signal(name, entry)
    local signal = signals.BY_NAME[name]
    bindings.needs_signals = true
    if levels:is_on(name, entry.optional) then
      append(bindings.by_signal, name, entry)
      if signal then
        append(bindings.by_effect, name, entry)
        watch(signal)
      end
    elseif signal and signal.blocks_lower then
      bindings.blocked[name] = true
      watch(signal)
    end
  end

  ---@param event string
  ---@param entry PlayerOne.Entry
  local function add_event(event, entry)
    local info, binding = signals.info(event), binding_for(event, entry.pattern)
    if event == "VimEnter" then
      table.insert(bindings.at_start, entry)
    end
    if not entry.by_user or info.is_lifecycle then
      return append(binding, "plain", entry)
    end
    append(binding, "by_user", entry)
    bindings.needs_signals = true
    if not entry.pattern then
      append(bindings.by_effect, event, entry)
    end
    for _, watcher in ipairs(info.watchers or {}) do
      bindings.watchers[watcher] = true
      binding.is_watched = true
    end
  end

  for _, entry in ipairs(entries) do
    for _, name in ipairs(entry.signals) do
      add_signal(name, entry)
    end
    for _, event in ipairs(entry.events) do
      if levels:is_on(event, entry.optional) then
        add_event(event, entry)
      end
    end
  end
  -- These come last, so that the watchers see an event first.
  vim.list_extend(bindings.autocmds, with_pattern)
  mark_saves(bindings.autocmds)
  return bindings
end

--- Empties the group. It exists even while the plugin is disabled, for configurations that refer to it.
function M.clear_autocmds()
  api.nvim_create_augroup(GROUP, { clear = true })
end

---@param binding PlayerOne.Binding
---@param callback fun(args: table)
local function create_autocmd(binding, callback)
  local opts = { group = GROUP, pattern = binding.pattern, desc = "Play the theme's sound", callback = callback }
  local function create()
    api.nvim_create_autocmd(binding.event, opts)
  end
  if not binding.pattern then
    return create()
  end
  -- Outside `nvim_buf_call`, Neovim prints its own error for a bad pattern, which `pcall` does not catch.
  if not pcall(api.nvim_buf_call, 0, create) then
    local entry, pattern = (binding.plain or binding.by_user)[1], vim.inspect(binding.pattern)
    entry.report(("%s.pattern: %s is not a valid pattern; see :help autocmd-pattern"):format(entry.path, pattern))
  end
end

---@param bindings PlayerOne.Bindings
---@param on_event fun(binding: PlayerOne.Binding, args: table)
---@param skipped table<string, boolean> events that get no autocmd
function M.create_autocmds(bindings, on_event, skipped)
  for _, binding in ipairs(bindings.autocmds) do
    if not skipped[binding.event] then
      create_autocmd(binding, function(args)
        on_event(binding, args)
      end)
    end
  end
end

---@param event string
---@return boolean
function M.has_autocmd(event)
  return vim.fn.exists("#" .. GROUP .. "#" .. event) == 1
end

--- The events whose autocmds the user has cleared.
---@param bindings PlayerOne.Bindings
---@return table<string, boolean>
function M.cleared_events(bindings)
  local cleared = {}
  for _, binding in ipairs(bindings.autocmds) do
    cleared[binding.event] = not M.has_autocmd(binding.event)
  end
  return cleared
end

return M
