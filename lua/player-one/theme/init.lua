--- The current theme.
local bind = require("player-one.theme.bind")
local config = require("player-one.config")
local quiet = require("player-one.quiet")

local M = {}

---@class PlayerOne.LoadedTheme
---@field name string
---@field given string|PlayerOne.Theme
---@field entries PlayerOne.Entry[]
---@field previous? PlayerOne.LoadedTheme kept until the host has found this one playable

---@type PlayerOne.LoadedTheme?
M.current = nil

--- The last theme that was given as a table, which goes by the name `user`.
---@type PlayerOne.Theme?
M.user = nil

---@type PlayerOne.LoadedTheme?
local sent

---@param theme PlayerOne.LoadedTheme
local function activate(theme)
  M.current = theme
  config.options.theme = theme.given
  if config.options.is_enabled then
    local switches = config.options.theme_config[theme.name]
    quiet.watch(M.wake)
    bind.attach(theme.entries, type(switches) == "table" and switches or {}, M.connect)
    vim.schedule(M.wake)
  end
end

local function send()
  local theme, specs = M.current, {}
  local wire = require("player-one.host.wire")
  for _, entry in ipairs(theme.entries) do
    local spec, fault = wire.copy({ sound = entry.sound, opts = entry.opts }, entry.path)
    if fault then
      entry.report(fault)
    else
      table.insert(specs, vim.tbl_extend("force", spec, { id = entry.id, path = entry.path, mode = entry.mode }))
    end
  end
  sent = theme
  require("player-one.host").send("theme", function(ok, playable)
    if ok and playable == 0 and theme.entries[1] and theme.previous and M.current == theme then
      activate(theme.previous)
    end
    theme.previous = nil
  end, specs)
end

--- Starts the host, and makes sure that it has the current theme.
function M.connect()
  local host = require("player-one.host")
  host.restore.theme = send
  host.start()
  if host.is_up() and sent ~= M.current then
    send()
  end
end

--- Readies the host ahead of the first sound, if anyone can hear it.
function M.wake()
  if config.options.is_enabled and quiet.has_audience() and vim.v.exiting == vim.NIL then
    M.connect()
    bind.catch_up_on_start()
  end
end

---@param given string|PlayerOne.Theme
---@return boolean ok, string? message
function M.load(given)
  given = given == "user" and M.user or given == "default" and config.defaults.theme or given
  local entries, cause = require("player-one.theme.entries").of(given, "theme")
  if not entries then
    return require("player-one.report").error(cause)
  elseif cause and M.current then
    return false, cause
  end
  M.user = type(given) == "table" and given or M.user
  local name = type(given) == "table" and "user" or given:match("([^/\\]*)%.lua$") or given
  activate({ name = name, given = given, entries = entries, previous = M.current })
  if not config.options.is_enabled then
    bind.clear()
  end
  return true
end

return M
