--- Writes a file that several editors share: atomically, and under a lock. This is in Lua because a remote editor keeps
--- its settings on its own machine, which has no host.
---
--- A lock is a folder beside the file. It holds the name of its owner's draft, which is the temporary file that will
--- replace the shared one. Breaking a lock deletes that draft, so an owner that was only slow cannot overwrite the work
--- of the next.
local list = require("player-one.base.path").list
local uv = require("player-one.base.compat").uv

local M = {}

local LOCK_TIMEOUT_MS = 7000
--- A lock is held for milliseconds, so an older one was probably left by an editor that crashed.
local STALE_LOCK_SECONDS = 5
local LOCK_BROKEN = "it took so long that another editor has written it meanwhile; try again"
--- Windows gives these errors for a file that another program is reading.
local IN_USE = { EPERM = true, EACCES = true, EBUSY = true }
local IN_USE_TIMEOUT_MS, IN_USE_PAUSE_MS = 2000, 10

---@alias PlayerOne.Draft { name: string, path: string, target: string, file: integer }

---@param operation fun(...): boolean?, string?, string? a function of libuv
---@param ... string its paths
---@return boolean? ok, string? cause, string? code
local function when_not_in_use(operation, ...)
  for _ = 1, IN_USE_TIMEOUT_MS / IN_USE_PAUSE_MS do
    local ok, cause, code = operation(...)
    if not IN_USE[code] then
      return ok, cause, code
    end
    uv.sleep(IN_USE_PAUSE_MS)
  end
  return operation(...)
end

--- A symbolic link is followed.
---@param path string
---@return string
local function target_of(path)
  return uv.fs_realpath(path) or path
end

--- Throws on failure.
---@param path string the file to replace
---@return PlayerOne.Draft
local function open_draft(path)
  local target, name = target_of(path), ("%d-%.0f.tmp"):format(uv.os_getpid(), uv.hrtime())
  local existing, draft_path = uv.fs_stat(target), target .. "." .. name
  local file = assert(uv.fs_open(draft_path, "wx", existing and existing.mode or tonumber("666", 8)))
  return { name = name, path = draft_path, target = target, file = file }
end

---@param draft PlayerOne.Draft
local function discard(draft)
  uv.fs_close(draft.file)
  uv.fs_unlink(draft.path)
end

--- Throws on failure.
---@param draft PlayerOne.Draft
---@param text? string without it, the file is removed
local function commit(draft, text)
  if not text then
    assert(uv.fs_stat(draft.path), LOCK_BROKEN)
    assert(when_not_in_use(uv.fs_unlink, draft.target))
    return
  end
  local is_written = uv.fs_write(draft.file, text, 0) == #text and uv.fs_fsync(draft.file)
  assert(is_written, "the write failed; the disk may be full")
  local ok, cause, code = when_not_in_use(uv.fs_rename, draft.path, draft.target)
  assert(ok, code == "ENOENT" and LOCK_BROKEN or cause)
end

--- Writes a file atomically, and creates its folder. Throws on failure.
---@param path string
---@param text string
function M.write(path, text)
  vim.fn.mkdir(vim.fn.fnamemodify(path, ":h"), "p")
  local draft = open_draft(path)
  local ok, cause = pcall(commit, draft, text)
  discard(draft)
  assert(ok, cause)
end

---@param path string
---@param lock string
local function break_if_stale(path, lock)
  local owners, stat = list(lock), uv.fs_stat(lock)
  if not stat or math.abs(os.time() - stat.mtime.sec) <= STALE_LOCK_SECONDS then
    return
  end
  for _, name in ipairs(owners) do
    uv.fs_unlink(target_of(path) .. "." .. name)
    uv.fs_rmdir(lock .. "/" .. name)
  end
  uv.fs_rmdir(lock)
end

---@param lock string
---@param draft PlayerOne.Draft
local function release(lock, draft)
  if uv.fs_rmdir(lock .. "/" .. draft.name) then
    uv.fs_rmdir(lock)
  end
end

--- Throws on failure.
---@param path string
---@param lock string
---@param draft PlayerOne.Draft
local function acquire(path, lock, draft)
  local code, cause
  local is_done = vim.wait(LOCK_TIMEOUT_MS, function()
    cause, code = select(2, uv.fs_mkdir(lock, tonumber("777", 8)))
    if code == "EEXIST" then
      break_if_stale(path, lock)
    end
    return code ~= "EEXIST"
  end, 5)
  assert(is_done, "another editor is writing it")
  assert(code == nil, cause)
  uv.fs_mkdir(lock .. "/" .. draft.name, tonumber("777", 8))
  assert(vim.deep_equal(list(lock), { draft.name }), LOCK_BROKEN)
end

--- Runs `callback` while holding the lock for this path.
---@param path string
---@param callback fun(replace: fun(text?: string)) `replace` writes the file, or without text removes it
---@return boolean ok, string? cause
function M.while_locked(path, callback)
  local lock, draft = path .. ".lock", nil
  local ok, cause = pcall(function()
    pcall(vim.fn.mkdir, vim.fn.fnamemodify(path, ":h"), "p")
    draft = open_draft(path)
    acquire(path, lock, draft)
    callback(function(text)
      commit(draft, text)
    end)
  end)
  if draft then
    discard(draft)
    release(lock, draft)
  end
  if not ok then
    return false, (tostring(cause):gsub("^.-%.lua:%d+: ", ""))
  end
  return true
end

return M
