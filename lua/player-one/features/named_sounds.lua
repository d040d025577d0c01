--- Defines, saves, imports and exports named sounds. Also renders a sound as WAV, encodes it as text, or mutates it.
local absolute = require("player-one.base.path").absolute
local ask = require("player-one.host.request").ask
local channel = require("player-one.host.channel")
local host_state = require("player-one.features.host_state")
local marshal = require("player-one.host.marshal")
local report = require("player-one.base.report")

---@class PlayerOne.NamedSounds
local M = {}

local defined = host_state.new("names", "define")

---@param name string
---@param sound PlayerOne.AnySound
function M.define(name, sound)
  if type(name) ~= "string" then
    report.error(report.expected("name", "text", name))
    return
  end
  local copy, err = marshal.copy(sound, "sounds." .. name)
  if err then
    report.error(err)
    return
  end
  defined.set(name, copy)
end

---@param name string
function M.undefine(name)
  if type(name) == "string" then
    defined.forget(name)
    if channel.is_open() then
      channel.send("undefine", name)
    end
  end
end

--- Every defined and saved sound, by name.
---@return table<string, PlayerOne.AnySound>|false, string?
function M.sounds()
  return ask("sounds")
end

--- Writes a WAV file, and returns when it is written.
---@param sound PlayerOne.AnySound
---@param path string
---@param opts? PlayerOne.RenderOptions
---@return boolean, string?
function M.render(sound, path, opts)
  return ask("render", { sound = sound }, { path = absolute(path) }, { opts = opts })
end

---@param path string
---@return boolean, string?
function M.export_sounds(path)
  return ask("export_sounds", { path = absolute(path) })
end

--- Defines all the sounds in a file, or none of them.
---@param path string
---@return string[]|false names, string? message
function M.import_sounds(path)
  local sounds, message = ask("read_sounds", { path = absolute(path) })
  if not sounds then
    return false, message
  end
  local names = vim.tbl_keys(sounds)
  table.sort(names)
  for _, name in ipairs(names) do
    sounds[name], message = marshal.copy(sounds[name], ("%s: sounds.%s"):format(path, name))
    if message then
      return false, message
    end
  end
  for _, name in ipairs(names) do
    defined.set(name, sounds[name])
  end
  return names
end

--- Saves a sound under a name that all editors can use.
---@param name string
---@param sound PlayerOne.AnySound
---@param opts? { replace?: boolean }
---@return boolean ok, string? message, boolean? taken
function M.save(name, sound, opts)
  local replace = type(opts) == "table" and opts.replace == true
  local saved, message = ask("save", { name = name }, { sound = sound }, { replace = replace })
  if saved then
    M.undefine(name)
  elseif not message then
    return false, report.show(name) .. " is taken; pass { replace = true } to replace it", true
  end
  return saved, message
end

---@param name string
---@return boolean, string?
function M.unsave(name)
  return ask("unsave", { name = name })
end

--- Encodes an sfxr sound as text.
---@param sound PlayerOne.AnySound
---@param format? "link"|"base58"|"json"|"lua" by default, a link
---@return string|false, string?
function M.encode(sound, format)
  return ask("encode", { sound = sound }, { format = format or "link" })
end

--- Returns a slight random variation of an sfxr sound.
---@param sound PlayerOne.AnySound
---@return table|false, string?
function M.mutate(sound)
  return ask("mutate", { sound = sound })
end

return M
