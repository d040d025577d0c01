--- Asks the host for the theme entries of a sound pack, which src/packs/ makes, and provides a placeholder until then.
local channel = require("player-one.host.channel")
local compose = require("player-one.theme.compose")
local request = require("player-one.host.request")
local signals = require("player-one.theme.signals")
local standard = require("player-one.base.path").standard
local theme_name = require("player-one.base.path").theme_name
local theme_names = require("player-one.features.theme_names")

local M = {}

--- A pack's entries.
---@class PlayerOne.Pack: PlayerOne.Theme
---@field err? string why it has none

---@alias PlayerOne.Packs table<string, PlayerOne.Pack> by their paths

--- The names that a pack's files can have, beside those of keys.
M.SOUND_NAMES = vim.tbl_keys(signals.BY_NAME)
for _, named in ipairs(signals.NAMED_EVENTS) do
  table.insert(M.SOUND_NAMES, named.name)
end

--- What the entries of a pack with a manifest can play for.
local EVENTS = { "VimEnter", "VimLeavePre" }
local SIGNALS = { "key", "mouse_button", "command_success", "command_failure", "assistant_done", "attention" }

--- Stands in for a pack until the host has read it. It plays nothing, but it creates the autocmds that a pack can need,
--- so that a configuration can clear them right after `setup`.
---@type PlayerOne.Theme
M.PLACEHOLDER = { { event = EVENTS, signal = SIGNALS, callback = function() end } }

--- The host that has read each pack: a desktop's session, or 0 for any host on this machine.
---@type table<PlayerOne.Theme, integer>
local read_by = setmetatable({}, { __mode = "k" })

---@return integer
local function current_reader()
  return channel.desktop() and channel.session() + 1 or 0
end

--- Whether the current host can play these packs. A desktop's host knows only those that it has read itself.
---@param packs PlayerOne.Packs
---@return boolean
function M.are_current(packs)
  for _, pack in pairs(packs) do
    if read_by[pack] ~= current_reader() then
      return false
    end
  end
  return true
end

--- The arguments of `read_pack`. A desktop finds a pack by its name.
---@param path string
---@return string path_or_name, string cache, string[] sound_names
local function arguments_for(path)
  if channel.desktop() then
    return theme_name(path), "", M.SOUND_NAMES
  end
  return path, standard("cache", "packs"), M.SOUND_NAMES
end

--- Keeps only what a pack's entry can have. A desktop could otherwise create any autocmd, such as BufWriteCmd.
---@param entry any
---@return table
local function restrict_entry(entry)
  if type(entry) ~= "table" then
    return {}
  elseif type(entry.name) == "string" then
    local named = compose.theme({ [entry.name] = entry.sound })[1] or {}
    named.optional = nil
    return named
  end
  return {
    event = vim.tbl_contains(EVENTS, entry.event) and entry.event or nil,
    signal = vim.tbl_contains(SIGNALS, entry.signal) and entry.signal or nil,
    callback = entry.callback == "mix" and "mix" or nil,
    sound = entry.sound,
    voice = entry.voice,
    volume = entry.volume,
  }
end

---@param path string
---@param ok boolean
---@param result any the host's reply
---@return string?
local function error_in_reply(path, ok, result)
  local is_only_a_name = not path:find("[/\\]")
  if is_only_a_name and (result == false or not channel.desktop()) then
    return "theme: " .. theme_names.not_found_error(path)
  elseif not ok then
    return "theme: " .. tostring(result)
  elseif result == false then
    return ("theme: a remote editor plays the desktop's packs; install %s there"):format(theme_name(path))
  end
end

---@param path string
---@param ok boolean
---@param result any
---@return PlayerOne.Pack
local function pack_from_reply(path, ok, result)
  local pack = { err = error_in_reply(path, ok, result) }
  for i, entry in ipairs(not pack.err and type(result) == "table" and result or {}) do
    pack[i] = restrict_entry(entry)
  end
  read_by[pack] = current_reader()
  return pack
end

---@param paths string[]
---@return PlayerOne.Packs
function M.read_blocking(paths)
  local packs = {}
  for _, path in ipairs(paths) do
    packs[path] = pack_from_reply(path, request.wait("read_pack", arguments_for(path)))
  end
  return packs
end

--- If the host disconnects in the meantime, `on_read` is not called.
---@param paths string[]
---@param on_read fun(packs: PlayerOne.Packs)
function M.read(paths, on_read)
  local packs = {}
  local function read_from(index)
    if index > #paths then
      return on_read(packs)
    end
    channel.call(function(outcome, result)
      if outcome ~= "disconnected" then
        packs[paths[index]] = pack_from_reply(paths[index], outcome == "ok", result)
        read_from(index + 1)
      end
    end, "read_pack", arguments_for(paths[index]))
  end
  read_from(1)
end

return M
