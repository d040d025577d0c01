--- Holds each alert in a private file until it is played. Whoever removes the file plays it, so it is played once, even
--- if an editor gets to it after its sender has given up. Also remembers the last alert, for health.
local files = require("player-one.base.files")
local shared_files = require("player-one.base.shared_files")
local uv = require("player-one.base.compat").uv

local M = {}

---@param name string
---@return string
local function file_of(name)
  return shared_files.path("alerts/" .. assert(name:match("^[%w-]+$")) .. ".json")
end

---@param name string
---@return any
local function read(name)
  local ok, value = pcall(vim.json.decode, (files.read(file_of(name))))
  return ok and value or nil
end

---@param alert PlayerOne.Alert
---@return string name
function M.put(alert)
  local name = ("%d-%d"):format(uv.os_getpid(), os.time())
  files.write(file_of(name), vim.json.encode(alert), "private")
  return name
end

---@param name string
---@return boolean
function M.has(name)
  return uv.fs_stat(file_of(name)) ~= nil
end

---@param name string
---@return PlayerOne.Alert? alert nil if another process has taken it
function M.take(name)
  local alert = read(name)
  return uv.fs_unlink(file_of(name)) and alert or nil
end

---@alias PlayerOne.LastAlert { signal: string, origin: string, at: integer, outcome: string }

---@param alert { signal: string, origin: string }
---@param outcome string
function M.set_last(alert, outcome)
  local last = { signal = alert.signal, origin = alert.origin, at = os.time(), outcome = outcome }
  files.write(file_of("last"), vim.json.encode(last), "private")
end

---@return PlayerOne.LastAlert?
function M.last()
  return read("last")
end

return M
