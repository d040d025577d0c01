--- Reads the records of the user's editors, and ranks the open ones for an alert.
local files = require("player-one.base.files")
local getenv = require("player-one.base.compat").getenv
local shared_files = require("player-one.base.shared_files")
local uv = require("player-one.base.compat").uv

local M = {}

--- What theme/record.lua writes, and what is added here.
---@class PlayerOne.EditorRecord
---@field server? string its address, until it quits
---@field folders string[]
---@field is_enabled boolean
---@field is_remote boolean
---@field desktop? PlayerOne.DesktopIdentity
---@field present? boolean|number the option `quiet.present`
---@field file string
---@field visited_at number
---@field is_open boolean
---@field is_parent? boolean the caller runs in one of its terminals
---@field is_callers? boolean false if its desktop may be someone else's
---@field closeness? integer above 0 if it works in the caller's project

--- The most recently visited first.
---@return PlayerOne.EditorRecord[]
function M.read_all()
  local records = {}
  for _, found in ipairs(shared_files.records()) do
    local ok, stored = pcall(vim.mpack.decode, (files.read(found.file)))
    if ok and type(stored) == "table" then
      local record = vim.tbl_extend("force", stored, found)
      record.is_open = found.is_running == true and (record.server or "") ~= ""
      table.insert(records, record)
    end
  end
  return records
end

---@param folder string
---@return string[]
local function parts_of(folder)
  return vim.split(uv.fs_realpath(folder) or folder, "[/\\]+", { trimempty = true })
end

---@param a string[]
---@param b string[]
---@return integer
local function shared_length(a, b)
  local length = 0
  while a[length + 1] and a[length + 1] == b[length + 1] do
    length = length + 1
  end
  return length
end

--- The folder's repository, or else the folder itself.
---@param folder string
---@return string
local function project_of(folder)
  local candidate = uv.fs_realpath(folder) or folder
  while not uv.fs_stat(candidate .. "/.git") do
    local parent = vim.fn.fnamemodify(candidate, ":h")
    if parent == candidate then
      return folder
    end
    candidate = parent
  end
  return candidate
end

--- How many folders the editor's path shares with the caller's, if it works in that project or in a folder that holds
--- it. The home folder holds every project, and so says nothing.
---@param record PlayerOne.EditorRecord
---@param folder string
---@return integer
local function closeness_of(record, folder)
  local caller, project, home = parts_of(folder), parts_of(project_of(folder)), parts_of(uv.os_homedir() or "/")
  local best = 0
  for _, editors_folder in ipairs(record.folders) do
    local editor = parts_of(editors_folder)
    local shared = shared_length(editor, caller)
    local holds_caller = shared == #editor and shared_length(editor, home) < #editor
    if shared >= #project or holds_caller then
      best = math.max(best, shared)
    end
  end
  return best
end

--- Several people may share an account on a server, each with a desktop of their own.
---@param desktop PlayerOne.DesktopIdentity
---@param login PlayerOne.Login the caller's
---@return boolean? is_callers nil if that cannot be known
local function is_desktop_of(desktop, login)
  if not desktop.id then
    -- The user has named its socket.
    return true
  elseif login.socket then
    return require("player-one.features.remote.socket_file").desktop_of(login.socket) == desktop.id
  elseif login.sshd and login.sshd == desktop.listener then
    return true
  end
end

---@param a PlayerOne.EditorRecord
---@param b PlayerOne.EditorRecord
---@return boolean
local function is_better(a, b)
  if a.is_parent ~= b.is_parent then
    return a.is_parent == true
  elseif a.is_callers ~= b.is_callers then
    return a.is_callers == true
  elseif a.closeness ~= b.closeness then
    return a.closeness > b.closeness
  end
  return a.visited_at > b.visited_at
end

--- The open editors that may get the alert, the best first.
---@param records PlayerOne.EditorRecord[]
---@param alert PlayerOne.Alert
---@return PlayerOne.EditorRecord[]
function M.rank(records, alert)
  local ranked, login = {}, nil
  for _, record in ipairs(records) do
    record.is_parent = alert.pid ~= nil and record.server == getenv("NVIM")
    ---@type boolean?
    local is_callers = true
    if record.is_open and record.desktop and not record.is_parent then
      login = login or (alert.pid and require("player-one.features.remote.login").find(alert.pid)) or {}
      is_callers = is_desktop_of(record.desktop, login)
    end
    if record.is_open and is_callers ~= false then
      record.is_callers, record.closeness = is_callers == true, closeness_of(record, alert.folder)
      table.insert(ranked, record)
    end
  end
  table.sort(ranked, is_better)
  return ranked
end

return M
