--- player-one.nvim: 8-bit sound for Neovim. See `:help player-one`.
local config = require("player-one.config")

---@class PlayerOne: PlayerOne.Playing, PlayerOne.Library
---@field buffer fun(spec: PlayerOne.BufferSpec): PlayerOne.Buffer|false, string?
---@field speech PlayerOne.Speech
---@field mic PlayerOne.Mic
local M = {}

--- Runs `act` on the host's module if anything has loaded it.
---@param act fun(host: table)
local function if_host(act)
  local host = package.loaded["player-one.host"]
  if host then
    act(host)
  end
end

---@param opts? PlayerOne.Config|PlayerOne.Theme|string options, a theme, or a theme's name
function M.setup(opts)
  local route = config.options.host
  config.apply(opts)
  if_host(function(host)
    if config.options.host ~= route then
      host.stop("the sound host was restarted", "stopped")
    end
    host.configure()
    if not config.options.is_enabled then
      M.stop()
    end
  end)
  local theme = require("player-one.theme")
  if not theme.load(config.options.theme) then
    theme.load(theme.current and theme.current.given or config.defaults.theme)
  end
end

--- A theme that cannot load leaves the current one in place.
---@param theme string|PlayerOne.Theme
---@return boolean ok, string? message
function M.load_theme(theme)
  return require("player-one.theme").load(theme)
end

function M.enable()
  config.options.is_enabled = true
  local theme = require("player-one.theme")
  theme.load(theme.current and theme.current.given or config.options.theme)
end

function M.disable()
  config.options.is_enabled = false
  require("player-one.theme.bind").clear()
  M.stop()
end

---@return boolean enabled
function M.toggle()
  (config.options.is_enabled and M.disable or M.enable)()
  return config.options.is_enabled
end

--- Reads the master volume, and with an argument sets it.
---@param volume? number 0 to 1
---@return number
function M.volume(volume)
  if volume ~= nil and config.check("master_volume", volume) then
    config.options.master_volume = volume
    if_host(function(host)
      host.configure()
    end)
  end
  return config.options.master_volume
end

--- Reads the sound cache's limit and use in MB, and with an argument sets the limit.
---@param limit? number
---@return number|false limit, number|string used_or_message
function M.cache_size(limit)
  local host = require("player-one.host")
  if limit ~= nil then
    local ok, message = config.check("cache_size", limit)
    if not ok then
      return false, message
    end
    config.options.cache_size = limit
    host.configure()
  end
  return config.options.cache_size, host.is_up() and require("player-one.host.request").ask("cache_use") or 0
end

--- Fires a signal of your own, for theme entries with that `signal`.
---@param name string
---@param data? any handed to a function callback as `args.data`
function M.emit(name, data)
  if vim.in_fast_event() then
    return vim.schedule(function()
      M.emit(name, data)
    end)
  end
  require("player-one.theme.bind").emit(name, data)
end

--- Asks the host how it is doing.
---@return PlayerOne.Status|false, string?
function M.status()
  return require("player-one.host.request").ask("status")
end

--- A few characters for a status line. It never waits.
---@return string
function M.statusline()
  local host, mic = package.loaded["player-one.host"], package.loaded["player-one.mic"]
  local on = config.options.is_enabled and require("player-one.quiet").switched_on()
  local text = on and ("%d%%"):format(config.options.master_volume * 100 + 0.5) or "off"
  text = "♪ " .. (on and host and host.state == "off" and "error" or text)
  return mic and mic.is_open() and text .. " ● mic" or text
end

--- The rest of the interface loads at its first use.
local PARTS = {
  utils = { "play", "append", "play_async", "play_and_wait", "mix", "stop" },
  voices = { "voice", "hold", "release", "music" },
  library = {
    "render",
    "define",
    "undefine",
    "sounds",
    "export_sounds",
    "import_sounds",
    "save",
    "unsave",
    "encode",
    "mutate",
  },
}

return setmetatable(M, {
  __index = function(_, key)
    for part, names in pairs(PARTS) do
      if vim.tbl_contains(names, key) then
        M[key] = require("player-one." .. part)[key]
        return M[key]
      end
    end
    if key == "speech" or key == "mic" then
      return require("player-one." .. key)
    elseif key == "buffer" then
      return require("player-one.buffer").new
    end
    return config.options[key]
  end,
})
