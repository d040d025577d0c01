--- Sample buffers that Lua can read and write. They are stored in the editor so that they survive a restart of the
--- host, which gets their samples through temporary files.
local has_ffi, ffi = pcall(require, "ffi")
local files = require("player-one.base.files")
local host_channel = require("player-one.host.channel")
local report = require("player-one.base.report")
local request = require("player-one.host.request")
local restore = require("player-one.host.restore")

local M = {}

local MAX_BYTES = 32 * 2 ^ 20
--- The host may still be loading the file that a newer one replaces.
local KEEP_OLD_FILE_MS = 10000
local DEPTHS = {
  [8] = { pointer = "uint8_t*", silence = 128, full_scale = 128 },
  [16] = { pointer = "int16_t*", silence = 0, full_scale = 32768 },
  [32] = { pointer = "float*", silence = 0, full_scale = 1 },
}

---@class PlayerOne.Buffer
---@field id integer the key of its storage
---@field frames integer
---@field channels integer
---@field bits integer
---@field rate integer
---@field size integer in bytes
local Buffer = {}
Buffer.__index = Buffer

---@class PlayerOne.Storage
---@field id integer
---@field format { frames: integer, channels: integer, bits: integer, rate: integer, size: integer }
---@field bytes ffi.cdata*
---@field samples ffi.cdata*
---@field file? string
---@field dirty? boolean the samples have changed since `file` was written

local state = {
  --- Kept apart from the buffers' public fields, so that changing those cannot defeat a bounds check.
  ---@type table<integer, PlayerOne.Storage>
  stores = {},
  last_id = 0,
}

---@param file? string
local function remove_later(file)
  if file then
    vim.defer_fn(function()
      os.remove(file)
    end, KEEP_OLD_FILE_MS)
  end
end

---@return string
local function new_file()
  return vim.fn.tempname() .. ".pcm"
end

---@param store PlayerOne.Storage
local function send_location(store)
  local format = { rate = store.format.rate, channels = store.format.channels, bits = store.format.bits }
  if host_channel.is_open() then
    host_channel.send("buffer", store.id, store.file, format)
  end
end

--- Brings the host's copies up to date.
local function flush()
  for _, store in pairs(state.stores) do
    if store.dirty then
      local path = new_file()
      local file, cause = io.open(path, "wb")
      if not file or not file:write(ffi.string(store.bytes, store.format.size)) or not file:close() then
        report.error("buffer: cannot write " .. (cause or path))
        return
      end
      remove_later(store.file)
      store.file, store.dirty = path, false
      send_location(store)
    end
  end
end

restore.set("buffers", function()
  for _, store in pairs(state.stores) do
    if store.file then
      send_location(store)
    end
  end
  flush()
end)

---@param store PlayerOne.Storage
local function mark_dirty(store)
  if not store.dirty then
    store.dirty = true
    host_channel.before_next_send(flush)
    vim.schedule(flush)
  end
end

---@param name string
---@param value any
---@param min integer
---@param max integer
---@return string? err
local function range_error(name, value, min, max)
  if type(value) ~= "number" or value % 1 ~= 0 or value < min or value > max then
    return report.expected(name, ("a whole number from %d to %d"):format(min, max), value)
  end
end

---@param self PlayerOne.Buffer
---@param frame any
---@param channel any
---@return PlayerOne.Storage? store, integer index, string? err
local function locate_sample(self, frame, channel)
  local store = state.stores[self.id]
  if not store then
    return nil, 0, "the buffer has been freed"
  end
  local format = store.format
  local err = range_error("frame", frame, 1, format.frames) or range_error("channel", channel or 1, 1, format.channels)
  if err then
    return nil, 0, err
  end
  return store, (frame - 1) * format.channels + (channel or 1) - 1
end

--- A sample, from -1 to 1. Frames and channels count from 1.
---@param frame integer
---@param channel? integer
---@return number|false, string?
function Buffer:get(frame, channel)
  local store, index, err = locate_sample(self, frame, channel)
  if not store then
    return false, err
  end
  local depth = DEPTHS[store.format.bits]
  return (store.samples[index] - depth.silence) / depth.full_scale
end

--- Sets a sample in one channel, or in all.
---@param frame integer
---@param value number -1 to 1
---@param channel? integer
---@return boolean, string?
function Buffer:set(frame, value, channel)
  local store, index, err = locate_sample(self, frame, channel)
  if not store then
    return false, err
  elseif type(value) ~= "number" or not (math.abs(value) <= 1) then -- luacheck: ignore 581 (NaN must fail)
    return false, report.expected("value", "-1 to 1", value)
  end
  local depth = DEPTHS[store.format.bits]
  local stored = value
  if depth.full_scale > 1 then
    stored = math.min(math.floor(value * depth.full_scale + 0.5), depth.full_scale - 1) + depth.silence
  end
  local count = channel and 1 or store.format.channels
  for i = index, index + count - 1 do
    store.samples[i] = stored
  end
  mark_dirty(store)
  return true
end

---@param self PlayerOne.Buffer
---@param offset any
---@param length any
---@return PlayerOne.Storage? store, string? err
local function locate_bytes(self, offset, length)
  local store = state.stores[self.id]
  if not store then
    return nil, "the buffer has been freed"
  end
  local size = store.format.size
  local err = range_error("offset", offset, 0, size) or range_error("length", length, 0, size - offset)
  if err then
    return nil, err
  end
  return store
end

--- Raw bytes. The first is at offset 0.
---@param offset integer
---@param length integer
---@return string|false, string?
function Buffer:read(offset, length)
  local store, err = locate_bytes(self, offset, length)
  if not store then
    return false, err
  end
  return ffi.string(store.bytes + offset, length)
end

---@param offset integer
---@param bytes string
---@return boolean, string?
function Buffer:write(offset, bytes)
  if type(bytes) ~= "string" then
    return false, report.expected("bytes", "a string", bytes)
  end
  local store, err = locate_bytes(self, offset, #bytes)
  if store then
    ffi.copy(store.bytes + offset, bytes, #bytes)
    mark_dirty(store)
  end
  return store ~= nil, err
end

--- A sound that is playing from the buffer plays to its end.
function Buffer:free()
  remove_later(state.stores[self.id] and state.stores[self.id].file)
  state.stores[self.id] = nil
  host_channel.send("buffer", self.id, vim.NIL)
end

--- What the host is sent in place of the buffer.
---@return { buffer: integer }
function Buffer:marshal()
  return { buffer = self.id }
end

--- Has the host render `spec.sound`, and returns a spec with the samples.
---@param spec PlayerOne.BufferSpec
---@return PlayerOne.BufferSpec|false, string?
local function render(spec)
  local path = new_file()
  local opts = { sample_rate = spec.rate, sample_size = spec.bits or 32, channels = spec.channels, mode = spec.mode }
  local format, message = request.ask("render_pcm", { sound = spec.sound }, { opts = opts }, { path = path })
  if not format then
    return false, message
  end
  format.pcm = files.read(path)
  os.remove(path)
  return format
end

---@param spec PlayerOne.BufferSpec
---@return PlayerOne.Buffer|false, string?
function M.new(spec)
  local err
  if not has_ffi then
    return false, "buffers need a Neovim built with LuaJIT"
  elseif type(spec) ~= "table" then
    return false, report.expected("buffer", "a table with frames, pcm or sound", spec)
  elseif spec.sound ~= nil then
    local rendered, render_err = render(spec)
    if not rendered then
      return false, render_err
    end
    spec = rendered
  end
  local format = { channels = spec.channels or 1, bits = spec.bits or 32, rate = spec.rate or 44100 }
  err = range_error("channels", format.channels, 1, 2) or range_error("rate", format.rate, 1000, 192000)
  if err then
    return false, err
  elseif not DEPTHS[format.bits] then
    return false, report.expected("bits", "8, 16 or 32", format.bits)
  end
  local frame_bytes = format.channels * format.bits / 8
  if spec.pcm ~= nil and (type(spec.pcm) ~= "string" or #spec.pcm % frame_bytes ~= 0) then
    return false, ("pcm: expected a string of whole frames, %d bytes each"):format(frame_bytes)
  end
  format.frames = spec.pcm and #spec.pcm / frame_bytes or spec.frames
  err = range_error("frames", format.frames, 1, MAX_BYTES / frame_bytes)
  if err then
    return false, err
  end
  format.size = format.frames * frame_bytes
  state.last_id = state.last_id + 1
  local bytes = ffi.new("uint8_t[?]", format.size)
  ffi.fill(bytes, format.size, DEPTHS[format.bits].silence)
  local samples = ffi.cast(DEPTHS[format.bits].pointer, bytes)
  state.stores[state.last_id] = { id = state.last_id, format = format, bytes = bytes, samples = samples }
  local buffer = setmetatable(vim.tbl_extend("force", format, { id = state.last_id }), Buffer)
  buffer:write(0, spec.pcm or "")
  return buffer
end

return M
