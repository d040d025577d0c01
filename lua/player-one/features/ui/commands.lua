--- The subcommands of `:PlayerOne`, and their completion.
local argument = require("player-one.features.ui.argument")
local catalog = require("player-one.features.catalog")
local channel = require("player-one.host.channel")
local export = require("player-one.features.export")
local hooks = require("player-one.features.ui.hooks")
local host_controls = require("player-one.features.host_controls")
local joined_names = require("player-one.features.joined_names")
local log = require("player-one.features.ui.log")
local mixer = require("player-one.features.ui.mixer")
local mute = require("player-one.host.mute")
local options = require("player-one.base.options")
local overrides_store = require("player-one.features.kept")
local playback = require("player-one.features.play.playback")
local preview = require("player-one.features.ui.preview")
local report = require("player-one.base.report")
local request = require("player-one.host.request")
local sources = require("player-one.theme.sources")
local status = require("player-one.features.ui.status")
local studio = require("player-one.features.ui.studio")
local supervisor = require("player-one.host.supervisor")
local theme = require("player-one.theme")
local voices = require("player-one.features.voices")
local why = require("player-one.features.ui.why")

local M = {}

---@param lead string
---@return string[]
local function complete_files(lead)
  return vim.fn.getcompletion((lead:gsub("`", "")), "file")
end

---@param lead string
---@return string[]
local function complete_music(lead)
  local loop, file = lead:match("^(loop%s+)(.*)$")
  if not loop then
    return vim.list_extend({ "pause", "resume", "stop", "loop" }, complete_files(lead))
  end
  return vim.tbl_map(function(path)
    return loop .. path
  end, complete_files(file))
end

---@param lead string
---@return string[]
local function complete_sounds(lead)
  if lead:find("^[~./]") then
    return complete_files(lead)
  elseif not channel.is_open() then
    return {}
  end
  local names = vim.list_extend(request.ask("sound_names") or {}, request.ask("presets") or {})
  table.sort(names)
  return names
end

--- Whether a sound has been defined or saved under this name. A host that is being built is not waited for.
---@param text string
---@return boolean
local function is_named(text)
  supervisor.start()
  return supervisor.status() ~= "building" and vim.tbl_contains(request.ask("sound_names") or {}, text)
end

---@param text string
---@param play fun(sound: PlayerOne.AnySound, opts?: PlayerOne.PlayOptions)
---@param opts? PlayerOne.PlayOptions
local function play_argument(text, play, opts)
  local sound, err = argument.to_sound(text)
  if sound then
    play(sound, opts)
  else
    report.error(assert(err))
  end
end

---@param lead string
---@return string[]
local function complete_studio(lead)
  local names = complete_sounds(lead)
  for _, sound in ipairs(catalog.list(theme.current())) do
    table.insert(names, sound.name)
  end
  return names
end

--- A sound that the user has named wins over a theme's sound of the same name.
---@param text string
local function open_studio(text)
  if text == "" then
    studio.open({})
  elseif catalog.find(theme.current(), text) and not is_named(text) then
    studio.open({ target = text })
  else
    studio.open({ argument = text })
  end
end

--- Wraps a function so that its message is shown.
---@param run fun(text: string): boolean, string
---@return fun(text: string)
local function reporting(run)
  return function(text)
    local ok, message = run(text)
    if ok then
      report.info(message)
    else
      report.error(message)
    end
  end
end

---@param lead string
---@return string[]
local function complete_themes(lead)
  if lead:find("^[~./]") then
    return complete_files(lead)
  end
  return theme.names()
end

---@param name string
local function load(name)
  if theme.switch(name) then
    theme.when_accepted(function()
      if not theme.current().missing then
        report.info("loaded " .. name)
      end
    end)
  end
end

---@param folder string
---@return boolean ok, string message
local function export_theme(folder)
  local current = theme.current()
  if folder == "" then
    return false, "export: expected a new folder"
  elseif not current then
    return false, 'no theme is loaded; call require("player-one").setup()'
  end
  return export.write(current, argument.unescape_spaces(folder))
end

---@param name string empty for the theme in use
---@return PlayerOne.ThemeSource
local function theme_to_preview(name)
  if name ~= "" then
    return theme.read(name)
  elseif theme.current() then
    return sources.reread(theme.current().source)
  end
  return theme.read(options.current().theme)
end

--- Parses a number or a percentage.
---@param text string
---@return number?
local function to_fraction(text)
  local percent = tonumber(text:match("^(.-)%s*%%$") or "")
  if percent then
    return percent / 100
  end
  return tonumber(text)
end

---@param text string
local function volume(text)
  local number = to_fraction(text)
  if number and text:find("^[+-]") then
    local sum = math.floor((options.current().master_volume + number) * 1000 + 0.5) / 1000
    number = math.max(0, math.min(1, sum))
  end
  if text == "" or options.set("master_volume", number or text) then
    report.info("volume " .. options.current().master_volume)
  end
end

local function unmute_editors()
  if host_controls.unmute() then
    report.info("unmuted")
  end
end

---@param text string a duration, "toggle" or nothing
local function mute_editors(text)
  if text == "toggle" and mute.is_muted() then
    return unmute_editors()
  end
  local has_duration = text ~= "" and text ~= "toggle"
  if not host_controls.mute(has_duration and text or nil) then
    return
  elseif supervisor.status() == "building" then
    report.info("the mute begins when the sound host is built")
  else
    report.info("all your editors are " .. (mute.describe() or "muted"))
  end
end

---@type table<string, fun(track: PlayerOne.Handle)>
local MUSIC = {
  pause = function(track)
    track.paused = true
  end,
  resume = function(track)
    track.paused = false
  end,
  stop = function(track)
    track:stop()
  end,
  [""] = function(track)
    if not track.playing then
      return report.info("no music")
    end
    report.info(("%s, %.0f of %.0f s"):format(track.name or "music", track.time, track.duration))
  end,
}

---@type table<string, { run: fun(text: string), complete?: fun(lead: string): string[] }>
local SUBCOMMANDS = {
  enable = { run = theme.enable },
  disable = { run = theme.disable },
  toggle = {
    run = function()
      report.info(theme.toggle() and "enabled" or "disabled")
    end,
  },
  mute = {
    complete = function()
      return { "15m", "30m", "1h", "toggle" }
    end,
    run = mute_editors,
  },
  unmute = { run = unmute_editors },
  load = {
    complete = complete_themes,
    run = function(name)
      if name ~= "" then
        return load(name)
      end
      vim.ui.select(theme.names(), { prompt = "Sound theme" }, function(choice)
        if choice then
          load(choice)
        end
      end)
    end,
  },
  preview = {
    complete = complete_themes,
    run = function(name)
      preview.play(theme_to_preview(name))
    end,
  },
  play = {
    complete = complete_sounds,
    run = function(text)
      play_argument(text, playback.play)
    end,
  },
  studio = { complete = complete_studio, run = open_studio },
  mixer = { complete = mixer.names, run = mixer.open },
  export = { complete = complete_files, run = reporting(export_theme) },
  hooks = { complete = hooks.complete, run = hooks.run },
  keep = { run = reporting(overrides_store.keep) },
  forget = { run = reporting(overrides_store.forget) },
  unforget = { run = reporting(overrides_store.unforget) },
  music = {
    complete = complete_music,
    run = function(text)
      if MUSIC[text] then
        return MUSIC[text](voices.music())
      end
      local looped = text:match("^loop%s+(.+)")
      play_argument(looped or text, voices.music, { loop = looped ~= nil })
    end,
  },
  stop = {
    run = function()
      playback.stop()
    end,
  },
  volume = { run = volume },
  status = {
    run = function()
      vim.api.nvim_echo({ { table.concat(status.lines(), "\n") } }, true, {})
    end,
  },
  restart = { run = supervisor.restart },
  build = { run = supervisor.rebuild },
  ["clear-cache"] = {
    run = function()
      channel.send("clear_cache")
    end,
  },
  why = { run = why.show },
  log = { run = log.open },
}

local NAMES = vim.tbl_keys(SUBCOMMANDS)
table.sort(NAMES)

---@param line string what follows `:PlayerOne`
function M.run(line)
  -- A command that fails twice must say so twice.
  report.allow_repeats()
  local name, text = vim.trim(line):match("^(%S*)%s*(.*)$")
  local subcommand = SUBCOMMANDS[name == "" and "status" or name]
  if subcommand then
    subcommand.run(text)
  else
    report.error("unknown command " .. report.show(name) .. report.suggest(name, NAMES))
  end
end

---@param lead string
---@param candidates string[]
---@return string[]
local function starting_with(lead, candidates)
  return vim.tbl_filter(function(candidate)
    -- Neovim may have expanded the `~` of a path.
    local is_expanded = vim.startswith(lead, "~") and candidate:find("/") ~= nil
    return is_expanded or vim.startswith(candidate, lead)
  end, candidates)
end

---@param line string what follows `:PlayerOne`, up to the cursor
---@return string[]
function M.complete(line)
  local name, lead = line:match("^(%S+)%s+(.*)$")
  if not name then
    return starting_with(line, NAMES)
  end
  local subcommand = SUBCOMMANDS[name]
  if not subcommand or not subcommand.complete then
    return {}
  elseif subcommand.complete == complete_themes then
    lead = joined_names.unfinished(lead, theme.names())
  end
  -- Neovim replaces only the last word, and a name may have several.
  local earlier_words = lead:match("^.*[^\\]%s") or ""
  return vim.tbl_map(function(candidate)
    if vim.startswith(candidate, earlier_words) then
      return candidate:sub(#earlier_words + 1)
    end
    return candidate
  end, starting_with(lead, subcommand.complete(lead)))
end

return M
