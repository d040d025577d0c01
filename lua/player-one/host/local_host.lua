--- Chooses one of the host's builds, and starts it on this machine. scripts/build/layout.mjs describes the folders.
local PROTOCOL = require("player-one.host.protocol")
local ROOT = require("player-one.base.path").ROOT
local files = require("player-one.base.files")
local lifecycle = require("player-one.host.lifecycle")
local options = require("player-one.base.options")
local process = require("player-one.host.process")

local M = {}

local DIST = ROOT .. "/rplugin/node/player-one/dist"

local state = {
  --- The folder of the build that this editor has run. It is used again, since a newer one may be for newer Lua.
  ---@type string?
  build = nil,
  --- This editor has finished a build, which the next host should use instead.
  has_new_build = false,
}

---@param folder string
---@return boolean
local function has_host(folder)
  return vim.fn.filereadable(folder .. "/host.js") == 1
end

--- Whether the newest finished build can serve this version of the shim.
---@return "compatible"|"incompatible"|"missing"
function M.check_newest()
  local ok, current = pcall(vim.json.decode, (files.read(DIST .. "/current.json")))
  if not ok or type(current) ~= "table" or not has_host(("%s/%s"):format(DIST, current.folder)) then
    return "missing"
  end
  return current.protocol == PROTOCOL and "compatible" or "incompatible"
end

--- The build for the next host: a folder, "" for the newest, or nil if none can serve this shim.
---@return string?
function M.choose_build()
  local has_own = state.build ~= nil and has_host(state.build)
  if (state.has_new_build or not has_own) and M.check_newest() == "compatible" then
    return ""
  elseif has_own then
    return state.build
  end
end

function M.prefer_newest()
  state.has_new_build = true
end

---@param folder string the build of a host that is ready
---@return boolean is_first whether it is this editor's first
function M.note_running(folder)
  local is_first = state.build == nil
  state.build = folder
  return is_first
end

---@param executable string
---@param build string
local function start(executable, build)
  local on_exit = lifecycle.while_connected(lifecycle.on_crash)
  local started, err
  if options.current().host == "rplugin" then
    started, err = require("player-one.features.provider").start(build, on_exit)
  else
    started, err = process.start(executable, build, on_exit)
  end
  if not started then
    return lifecycle.give_up(assert(err))
  end
  state.has_new_build = false
  lifecycle.open(started)
end

---@param build string the result of `choose_build`
function M.launch(build)
  lifecycle.await("starting")
  if vim.fn.has("win32") == 0 then
    return start("node", build)
  end
  require("player-one.features.windows_node").find(lifecycle.while_connected(function(executable)
    start(executable, build)
  end))
end

return M
