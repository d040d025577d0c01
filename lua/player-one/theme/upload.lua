--- Keeps the host supplied with the current theme, so that a trigger has only an entry's number to carry.
local channel = require("player-one.host.channel")
local life = require("player-one.host.life")
local wire = require("player-one.host.wire")

local M = {}

---@type PlayerOne.LoadedTheme?, PlayerOne.LoadedTheme?
local wanted, sent

local function send()
  local theme, specs = wanted, {}
  for _, entry in ipairs(theme.entries) do
    local spec, fault = wire.copy({ sound = entry.sound, opts = entry.opts }, entry.path)
    if fault then
      entry.report(fault)
    else
      table.insert(specs, vim.tbl_extend("force", spec, { id = entry.id, path = entry.path, mode = entry.mode }))
    end
  end
  sent = theme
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
