--- `:PlayerOne` and its completion.
local p1 = require("player-one")
local report = require("player-one.report")

local M = {}

---@return string[]
local function themes()
  return vim.list_extend(require("player-one.theme.find").names(), { require("player-one.theme").user and "user" })
end

---@param lead string
---@return string[]
local function files(lead)
  return vim.fn.getcompletion((lead:gsub("`", "")), "file")
end

---@param lead string
---@return string[]
local function sounds(lead)
  if lead:find("^[~./]") then
    return files(lead)
  elseif not require("player-one.host").is_up() then
    return {}
  end
  local names =
    vim.list_extend(vim.tbl_keys(p1.sounds() or {}), require("player-one.host.request").ask("presets") or {})
  table.sort(names)
  return names
end

--- What was typed is data: a file if it looks like a path, and otherwise text for the host to read.
---@param text string
---@return PlayerOne.AnySound
local function sound_of(text)
  local is_path = not text:find("^[{%[]")
    and not text:find("sfxr%.me")
    and (text:find("%.%a%w+$") or text:find("^[~./]"))
  return is_path and { file = (text:gsub("\\ ", " ")) } or text
end

---@param name string
local function load(name)
  if p1.load_theme(name) then
    report.info("loaded " .. name)
  end
end

---@param text string
local function volume(text)
  local number = tonumber(text)
  if number and text:find("^[+-]") then
    number = math.max(0, math.min(1, math.floor((p1.volume() + number) * 1000 + 0.5) / 1000))
  end
  if text == "" or require("player-one.config").check("master_volume", number or text) then
    report.info("volume " .. p1.volume(number))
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
    local playing = track.playing
    report.info(
      playing and ("%s, %.0f of %.0f s"):format(track.name or "music", track.time, track.duration) or "no music"
    )
  end,
}

---@type table<string, { run: fun(text: string), complete?: fun(lead: string): string[] }>
local SUBCOMMANDS = {
  enable = { run = p1.enable },
  disable = { run = p1.disable },
  toggle = {
    run = function()
      report.info(p1.toggle() and "enabled" or "disabled")
    end,
  },
  load = {
    complete = themes,
    run = function(name)
      if name ~= "" then
        return load(name)
      end
      vim.ui.select(themes(), { prompt = "Sound theme" }, function(choice)
        return choice and load(choice)
      end)
    end,
  },
  preview = {
    complete = themes,
    run = function(name)
      require("player-one.theme.preview").play(name ~= "" and name or p1.theme)
    end,
  },
  play = {
    complete = sounds,
    run = function(text)
      p1.play(sound_of(text))
    end,
  },
  studio = {
    complete = sounds,
    run = function(text)
      require("player-one.studio").open(text ~= "" and sound_of(text) or nil)
    end,
  },
  music = {
    complete = function(lead)
      return vim.list_extend({ "pause", "resume", "stop", "loop" }, files(lead))
    end,
    run = function(text)
      if MUSIC[text] then
        return MUSIC[text](p1.music())
      end
      local looped = text:match("^loop%s+(.+)")
      p1.music(sound_of(looped or text), { loop = looped ~= nil })
    end,
  },
  stop = {
    run = function()
      p1.stop()
    end,
  },
  volume = { run = volume },
  status = {
    run = function()
      vim.api.nvim_echo({ { table.concat(require("player-one.status").lines(), "\n") } }, true, {})
    end,
  },
  restart = {
    run = function()
      require("player-one.host").restart()
    end,
  },
  build = {
    run = function()
      require("player-one.host").restart(true)
    end,
  },
  ["clear-cache"] = {
    run = function()
      require("player-one.host").update("clear_cache")
    end,
  },
  log = { run = require("player-one.log").open },
}

local NAMES = vim.tbl_keys(SUBCOMMANDS)
table.sort(NAMES)

---@param line string what follows `:PlayerOne`
function M.run(line)
  local name, text = vim.trim(line):match("^(%S*)%s*(.*)$")
  local subcommand = SUBCOMMANDS[name == "" and "status" or name]
  if subcommand then
    subcommand.run(text)
  else
    report.error("unknown command " .. report.show(name) .. report.suggest(name, NAMES))
  end
end

---@param line string what follows `:PlayerOne`, up to the cursor
---@return string[]
function M.complete(line)
  local name, lead = line:match("^(%S+)%s+(.*)$")
  local subcommand = SUBCOMMANDS[name]
  local options = not name and NAMES or subcommand and subcommand.complete and subcommand.complete(lead) or {}
  return vim.tbl_filter(function(option)
    return vim.startswith(option, lead or line) or (lead or ""):find("^~") ~= nil and option:find("/") ~= nil
  end, options)
end

return M
