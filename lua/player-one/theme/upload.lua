--- Keeps the host supplied with the current theme, so that a trigger has only an entry's number to carry.
local channel = require("player-one.host.channel")
local life = require("player-one.host.life")
local signals = require("player-one.listen.signals")
local wire = require("player-one.host.wire")

local M = {}

---@type PlayerOne.LoadedTheme?, PlayerOne.LoadedTheme?
local wanted, sent

local function send()
  local theme, specs = wanted, {}
  sent = theme
  if #theme.unread > 0 then
    return require("player-one.theme.packs").read(theme.unread, theme.on_read)
  end
  for _, entry in ipairs(theme.entries) do
    local spec, fault = wire.copy({ sound = entry.sound, opts = entry.opts }, entry.path)
    if fault then
      entry.report(fault)
    else
      spec.id, spec.path, spec.mode = entry.id, entry.path, entry.mode
      spec.for_keys = #vim.tbl_filter(signals.is_stroke, entry.signals) > 0
      -- The quit sound has no time to load.
      spec.on_demand = entry.is_packed and not spec.for_keys and entry.events[1] ~= "VimLeavePre"
      table.insert(specs, spec)
    end
  end
  channel.call(function(outcome, playable)
    local is_dead = outcome == "done" and playable == 0 and #theme.entries > 0
    theme.on_checked(not is_dead)
  end, "theme", specs)
end

--- Starts the host, and makes sure that it has the theme.
---@param theme PlayerOne.LoadedTheme
function M.ensure(theme)
  if theme == sent then
    return
  end
  wanted = theme
  life.on_launch("theme", send)
  life.start()
  if channel.is_open() and sent ~= theme then
    send()
  end
end

return M
