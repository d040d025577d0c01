--- Connects a theme's entries to autocmds and signals. Every keystroke passes through here.
local action = require("player-one.action")
local config = require("player-one.config")
local quiet = require("player-one.quiet")
local signals = require("player-one.signals")
local uv = require("player-one.compat").uv

local api = vim.api

local M = {}

local KEYS = api.nvim_create_namespace("player-one")

local function set(names)
  local result = {}
  for name in names:gmatch("%a+") do
    result[name] = true
  end
  return result
end

--- These fire only when the editor is idle again.
local LATE = set("CursorMoved CursorMovedI TextChanged TextChangedI TextChangedP WinScrolled")
--- These yield to a signal that has sounded for the same action.
local GENERAL = set([[CursorMoved CursorMovedI TextChanged TextChangedI TextChangedP TextYankPost InsertEnter
  CompleteDone RecordingEnter RecordingLeave SearchWrapped TermClose QuickFixCmdPost]])

---@type table<string, PlayerOne.Entry[]>
local by_signal = {}
---@type PlayerOne.Entry[]
local at_start = {}
local started, firings = false, 0
--- Hands the theme to the host. Nil once it has.
---@type fun()?
local connect
local host

---@param entry PlayerOne.Entry
---@param args table
local function run(entry, args)
  local utils = require("player-one.utils")
  local outer = utils.firing
  firings = firings + 1
  utils.firing = { entry = entry, id = firings, patient = args.event == "VimEnter" }
  local ok, cause = pcall(function()
    if entry.callback then
      entry.callback(vim.deepcopy(entry.sound), args)
    else
      utils[entry.mode](entry.sound)
    end
  end)
  utils.firing = outer
  if not ok then
    entry.report(entry.path .. ".callback: " .. tostring(cause))
  end
end

---@param entry PlayerOne.Entry
---@param args table
---@param current PlayerOne.Action
local function fire(entry, args, current)
  if entry.fallback and current.sounded then
    return
  end
  current.sounded = current.sounded or not entry.fallback
  local options, now = config.options, uv.hrtime() / 1e9
  if now - entry.played_at < options.min_interval or not options.is_enabled then
    return
  end
  entry.played_at = now
  if connect then
    local first = connect
    connect, host = nil, require("player-one.host")
    first()
  end
  if options.debug then
    require("player-one.log").add(("trigger: %s (%s)"):format(args.signal or args.event, entry.path))
  end
  if entry.callback or entry.mode == "play_async" or entry.at_edge then
    run(entry, args)
  else
    host.trigger(entry.id)
  end
end

--- Sounds a signal's entries.
---@param name string
---@param data? any
function M.emit(name, data)
  local entries, signal = by_signal[name], signals.BUILT_IN[name]
  local current = action.current()
  local keyed = signal and not signal.unprompted
  if not entries or (keyed and current.signalled) or not quiet.allows(keyed or false) then
    return
  end
  current.signalled = current.signalled or (signal and signal.watcher ~= "problems")
  for _, entry in ipairs(entries) do
    fire(entry, { signal = name, data = data, buf = api.nvim_get_current_buf() }, current)
  end
end

---@param event string
---@param pattern? string|string[]
---@param watchers string[] modules that look for signals in this event, before its own entries sound
---@param entries PlayerOne.Entry[]
local function listen(event, pattern, watchers, entries)
  local late, general, hooks = LATE[event] or false, GENERAL[event], nil
  api.nvim_create_autocmd(event, {
    group = "PlayerOne",
    pattern = pattern,
    desc = "Play the theme's sound",
    callback = function(args)
      hooks = hooks
        or vim.tbl_map(function(name)
          return require("player-one.signals." .. name)[event]
        end, watchers)
      for i = 1, #hooks do
        hooks[i](M.emit, args)
      end
      if #entries > 0 and quiet.allows(late) then
        local current = action.current()
        started = started or event == "VimEnter"
        for i = 1, general and current.signalled and 0 or #entries do
          fire(entries[i], args, current)
        end
      end
    end,
  })
end

function M.clear()
  api.nvim_create_augroup("PlayerOne", { clear = true })
  vim.on_key(nil, KEYS)
  by_signal, at_start = {}, {}
end

--- `TextChangedI = false` has always meant "no typing sounds", whichever event or signal gives them.
local function is_on(switches, name)
  local typing = name == "TextChangedP" or name:sub(1, 4) == "key_"
  return switches[name] ~= false and not (typing and switches[name] == nil and switches.TextChangedI == false)
end

---@param lists table<string, PlayerOne.Entry[]>
---@param name string
---@param entry? PlayerOne.Entry
local function add(lists, name, entry)
  lists[name] = lists[name] or {}
  lists[name][#lists[name] + 1] = entry
end

---@param entries PlayerOne.Entry[]
---@param switches table<string, boolean>
---@param to_host fun()
function M.attach(entries, switches, to_host)
  M.clear()
  connect = to_host
  local plain, patterned = {}, {}
  for _, entry in ipairs(entries) do
    for _, name in ipairs(entry.signals) do
      -- A key that is switched off stays watched, so that the general typing sound does not take its place.
      if is_on(switches, name) or switches[name] == false and name:sub(1, 4) == "key_" then
        add(by_signal, name, is_on(switches, name) and entry or nil)
      end
    end
    for _, event in ipairs(entry.events) do
      if is_on(switches, event) then
        entry.at_edge = entry.at_edge or event == "VimEnter" or event:sub(1, 8) == "VimLeave"
        at_start[#at_start + 1] = event == "VimEnter" and entry or nil
        add(plain, event, not entry.pattern and entry or nil)
        patterned[#patterned + 1] = entry.pattern and { event, entry } or nil
      end
    end
  end
  local watchers, key_watchers = signals.watchers_for(by_signal)
  for event in pairs(vim.tbl_extend("keep", watchers, plain)) do
    if watchers[event] or plain[event][1] then
      listen(event, nil, watchers[event] or {}, plain[event] or {})
    end
  end
  for _, pair in ipairs(patterned) do
    local ok, cause = pcall(listen, pair[1], pair[2].pattern, {}, { pair[2] })
    if not ok then
      pair[2].report(pair[2].path .. ".pattern: " .. tostring(cause))
    end
  end
  vim.on_key(function(key)
    local current = action.begin(key)
    current.replayed = quiet.replaying()
    for i = 1, #key_watchers do
      require(key_watchers[i]).key(M.emit, current)
    end
  end, KEYS)
end

--- Plays the start-up sound, once, if the plugin was loaded after VimEnter.
function M.catch_up_on_start()
  if not started and vim.v.vim_did_enter == 1 then
    started = true
    for _, entry in ipairs(quiet.allows(false) and at_start or {}) do
      fire(entry, { event = "VimEnter", buf = api.nvim_get_current_buf(), file = "", match = "" }, action.current())
    end
  end
end

return M
