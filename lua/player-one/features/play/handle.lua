--- The handle that a playing function returns, for controlling its sound. Once the sound has ended, the host ignores
--- it.
local channel = require("player-one.host.channel")
local marshal = require("player-one.host.marshal")
local report = require("player-one.base.report")
local request = require("player-one.host.request")

---@class PlayerOne.Handle
---@field id integer
---@field volume number
---@field pitch number a ratio
---@field pan number
---@field loop boolean
---@field paused boolean
---@field muted boolean
---@field time number seconds into the sound; set it to seek
---@field playing boolean read-only: false once it has ended
---@field duration number read-only
---@field channels integer read-only
---@field name? string read-only: the name of its file
---@field package known table the last values that were set or read
local Handle = {}

--- The writable fields, with their defaults.
local WRITABLE = { volume = 1, pitch = 1, pan = 0, loop = false, paused = false, muted = false, time = 0 }
local READ_ONLY = { playing = true, duration = true, channels = true, name = true }

local meta = {}
local last_id = 0

---@param self PlayerOne.Handle
---@param key string
function meta.__index(self, key)
  if WRITABLE[key] == nil and not READ_ONLY[key] then
    return Handle[key]
  end
  local live = channel.is_open() and request.ask("inspect", { id = self.id })
  local playing = type(live) == "table"
  if playing then
    self.known = live
  end
  if key == "playing" then
    return playing
  elseif self.known[key] ~= nil then
    return self.known[key]
  elseif key == "duration" or key == "channels" then
    return 0
  end
  return WRITABLE[key]
end

---@param self PlayerOne.Handle
---@param key string
---@param value any
function meta.__newindex(self, key, value)
  if WRITABLE[key] == nil then
    report.error(("handle.%s: cannot be set%s"):format(key, report.suggest(key, vim.tbl_keys(WRITABLE))))
  elseif type(value) ~= type(WRITABLE[key]) then
    report.error(report.expected("handle." .. key, "a " .. type(WRITABLE[key]), value))
  else
    self.known[key] = value
    channel.send("set", self.id, (marshal.copy({ [key] = value }, "handle")))
  end
end

---@param opts? any
---@return PlayerOne.Handle
function Handle.new(opts)
  local known = {}
  for key, default in pairs(WRITABLE) do
    if type(opts) == "table" and type(opts[key]) == type(default) then
      known[key] = opts[key]
    end
  end
  last_id = last_id + 1
  return setmetatable({ id = last_id, known = known }, meta)
end

function Handle:stop()
  channel.send("stop_handle", self.id)
end

function Handle:rewind()
  self.time = 0
end

---@param name "volume"|"pitch"|"pan"
---@return fun(self: PlayerOne.Handle, target: number, seconds?: number)
local function glide(name)
  return function(self, target, seconds)
    if type(target) ~= "number" or type(seconds or 0) ~= "number" then
      report.error(
        ("%s: expected a target and seconds, got %s and %s"):format(name, report.show(target), report.show(seconds))
      )
    else
      channel.send("glide", self.id, name, target, seconds or 0)
    end
  end
end

---@param ... "volume"|"pitch"|"pan"
---@return fun(self: PlayerOne.Handle)
local function cancel(...)
  local names = { ... }
  return function(self)
    channel.send("cancel_glides", self.id, names)
  end
end

Handle.fade_to, Handle.pitch_to, Handle.pan_to = glide("volume"), glide("pitch"), glide("pan")
Handle.stop_fade, Handle.stop_pitch, Handle.stop_pan = cancel("volume"), cancel("pitch"), cancel("pan")
Handle.stop_glides = cancel("volume", "pitch", "pan")

return Handle
