--- The builds on disk, and which of them is this editor's. scripts/build/layout.mjs describes the folders.
local PROTOCOL = require("player-one.host.protocol")
local times = require("player-one.host.times")
local uv = require("player-one.base.compat").uv

local M = {}

M.root = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h:h")
M.script = M.root .. "/scripts/build.mjs"
local HOME = M.root .. "/rplugin/node/player-one"
M.entry = HOME .. "/index.js"
local DIST = HOME .. "/dist"
local CURRENT = DIST .. "/current.json"
local CLAIMS = HOME .. "/.build-users"

--- The folder of this editor's build.
---@type string?
local own
--- The files that keep builds from being cleared away, by the build's folder.
---@type table<string, string>
local claims = {}

---@param path string
---@return boolean
local function exists(path)
  return uv.fs_stat(path) ~= nil
end

---@return { folder: string, protocol: integer, paths: string[] }?
local function read_current()
  local file = uv.fs_open(CURRENT, "r", 0)
  if not file then
    return nil
  end
  local ok, current = pcall(vim.json.decode, uv.fs_read(file, 65536, 0))
  uv.fs_close(file)
  if ok and type(current) == "table" and exists(("%s/%s/host.js"):format(DIST, current.folder)) then
    return current
  end
end

--- False for a plugin that is read-only, or was packaged without its sources. Nothing is ever written to such a one.
---@return boolean
function M.can_build()
  local stat = uv.fs_stat(HOME)
  if not stat or not exists(M.script) then
    return false
  end
  -- The system lets root write whatever the mode says.
  local owner_may_write = stat.mode % 256 >= 128
  return owner_may_write and uv.fs_access(HOME, "W") == true
end

--- Keeps a build from being cleared away while this editor lives. scripts/build/users.mjs reads the name.
---@param name string its path in dist/
local function claim(name)
  if not M.can_build() then
    return
  end
  local machine = uv.os_gethostname():gsub("[^A-Za-z0-9]", "")
  local path = ("%s/%d@%s@%s"):format(CLAIMS, uv.os_getpid(), name:gsub("/", "+"), machine)
  uv.fs_mkdir(CLAIMS, tonumber("777", 8))
  local file = uv.fs_open(path, "w", tonumber("666", 8))
  if file then
    uv.fs_close(file)
    claims[DIST .. "/" .. name] = path
  end
end

--- Makes the current build this editor's, if it can serve this shim.
---@return boolean
function M.adopt()
  local current = read_current()
  if not current or current.protocol ~= PROTOCOL then
    return false
  end
  claim(current.folder)
  own = DIST .. "/" .. current.folder
  -- A build that ended just now may not have seen the claim.
  if M.is_superseded() then
    return M.adopt()
  end
  return true
end

--- The folder of this editor's build, if it has one and that is still there.
---@return string?
function M.own()
  if own and exists(own .. "/host.js") then
    return own
  end
end

--- Gives up this editor's claims on all other builds.
---@param kept? string
function M.keep_only(kept)
  for folder, path in pairs(claims) do
    if folder ~= kept and not (kept and folder == own) then
      uv.fs_unlink(path)
      claims[folder] = nil
    end
  end
end

--- Whether there is a build at all, for whatever version.
---@return boolean
function M.exists()
  return read_current() ~= nil or exists(DIST .. "/host.js")
end

--- Whether a new editor would get another build than this one's.
---@return boolean
function M.is_superseded()
  local current = read_current()
  return current ~= nil and DIST .. "/" .. current.folder ~= own
end

--- Whether old builds wait to be cleared away.
---@return boolean
function M.has_leftovers()
  return exists(HOME .. "/.build-leftovers")
end

--- Tells whether the current build should be replaced, by times alone. The build script then compares the contents.
---@param on_answer fun(is_stale: boolean)
function M.check_staleness(on_answer)
  if not M.can_build() then
    return on_answer(false)
  end
  local current, stat = read_current(), uv.fs_stat(CURRENT)
  if not current or not stat then
    return on_answer(true)
  end
  local paths = {}
  for _, path in ipairs(current.paths) do
    table.insert(paths, M.root .. "/" .. path)
  end
  times.any_newer(paths, times.of(stat), on_answer)
end

---@return boolean
function M.has_native_packages()
  local places = { M.root .. "/node_modules", M.root .. "/..", (own or DIST) .. "/../node_modules" }
  for _, place in ipairs(places) do
    if exists(place .. "/@audio/speaker") then
      return true
    end
  end
  return false
end

return M
