--- Sends a host the editor's state: the options, and whatever the rest of the plugin has given it before.
local channel = require("player-one.host.channel")
local options = require("player-one.base.options")
local uv = require("player-one.base.compat").uv

local M = {}

--- The named sounds and the voices' settings, by name.
---@type table<"names"|"voices", table<string, any>>
M.values = { names = {}, voices = {} }

--- In this order, because each kind may refer to those before it.
---@alias PlayerOne.RestoreStep "buffers"|"names"|"voices"|"theme"|"kept"|"record"
local ORDER = { "buffers", "names", "voices", "theme", "kept", "record" }

---@type table<PlayerOne.RestoreStep, fun()>
local senders = {}
--- The files that this editor has recorded to.
---@type table<string, boolean>
local recordings = {}

---@param step PlayerOne.RestoreStep
---@param send fun() sends that part of the state, whenever a host starts
function M.set(step, send)
  senders[step] = send
end

--- Such as "Neovim 4211 in website".
---@return string
local function editor_name()
  local folder = (uv.cwd() or ""):match("[^/\\]*$")
  return ("Neovim %d in %s"):format(uv.os_getpid(), folder)
end

--- `Settings` in src/rpc/messages.ts.
---@return table
function M.settings()
  local current = options.current()
  return {
    output = current.output,
    device = current.device,
    release_after = current.release_after,
    master_volume = current.master_volume,
    cache_size = current.cache_size,
    lead_in = current.lead_in,
    quiet_calls = current.quiet.calls == true,
    editor_name = editor_name(),
  }
end

function M.send_options()
  local settings = M.settings()
  local recording = type(settings.output) == "table" and settings.output.file
  settings.continues_recording = recordings[recording] == true
  channel.send("configure", settings)
  if recording then
    recordings[recording] = true
  end
end

function M.send_all()
  M.send_options()
  for _, step in ipairs(ORDER) do
    if senders[step] then
      senders[step]()
    end
  end
end

return M
