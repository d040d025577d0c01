--- Sends the current theme to the host in advance, so that a trigger only has to carry an entry's id. Has the host read
--- the theme's packs first, and passes on the errors that it finds in the entries.
local channel = require("player-one.host.channel")
local marshal = require("player-one.host.marshal")
local report = require("player-one.base.report")
local restore = require("player-one.host.restore")
local signals = require("player-one.theme.signals")
local supervisor = require("player-one.host.supervisor")

local M = {}

---@class PlayerOne.SyncHandlers
---@field on_checked fun(theme: PlayerOne.LoadedTheme, is_playable: boolean) the host has tried to load its sounds
---@field on_packs_read fun(theme: PlayerOne.LoadedTheme, packs: PlayerOne.Packs)

---@type { handlers?: PlayerOne.SyncHandlers, wanted?: PlayerOne.LoadedTheme, sent?: PlayerOne.LoadedTheme }
local state = {}

--- `EntrySpec` in src/rpc/messages.ts. Nil if the sound cannot be sent.
---@param entry PlayerOne.Entry
---@return table?
function M.spec_of(entry)
  local spec, err = marshal.copy({ sound = entry.sound, opts = entry.opts }, entry.path)
  if err then
    return entry.report(err)
  end
  spec.id, spec.path, spec.mode = entry.id, entry.path, entry.mode
  spec.is_keystroke = #vim.tbl_filter(signals.is_keystroke, entry.signals) > 0
  -- The quit sound would have no time to load on demand.
  spec.on_demand = entry.opts.pack and entry.opts.pack.kind == "lines" and entry.events[1] ~= "VimLeavePre"
  return spec
end

--- Has the host read the theme's packs, unless it knows them all.
---@param theme PlayerOne.LoadedTheme
---@return boolean is_reading
local function read_packs(theme)
  local paths = vim.list_extend(vim.tbl_keys(theme.packs), theme.unread_packs)
  if #paths == 0 then
    return false
  end
  local packs = require("player-one.features.packs")
  if #theme.unread_packs == 0 and packs.are_current(theme.packs) then
    return false
  end
  packs.read(paths, function(...)
    state.handlers.on_packs_read(theme, ...)
  end)
  return true
end

local function send()
  local theme = assert(state.wanted)
  state.sent = theme
  if read_packs(theme) then
    return
  end
  local specs = {}
  for _, entry in ipairs(theme.entries) do
    specs[#specs + 1] = M.spec_of(entry)
  end
  channel.call(function(outcome, playable_count)
    local is_unplayable = outcome == "ok" and playable_count == 0 and #theme.entries > 0
    state.handlers.on_checked(theme, not is_unplayable)
  end, "theme", specs)
end

---@param handlers PlayerOne.SyncHandlers
function M.set_handlers(handlers)
  state.handlers = handlers
end

--- Starts the host if necessary, and sends it the theme unless it has it already.
---@param theme PlayerOne.LoadedTheme
function M.ensure(theme)
  if theme == state.sent then
    return
  end
  state.wanted = theme
  restore.set("theme", send)
  supervisor.start()
  if channel.is_open() and state.sent ~= theme then
    send()
  end
end

channel.on("entry_problem", function(id, severity, message)
  for _, entry in ipairs(state.sent.entries) do
    if entry.id == id then
      local show = severity == "error" and entry.report or entry.warn
      return show(message)
    end
  end
  -- The entry belongs to a theme that has been replaced since.
  report[severity](message)
end)

return M
