--- Locks a file that several editors write. This is in Lua because a remote editor keeps its settings on its own
--- machine, which has no host.
---
--- A lock is a folder beside the file. It holds the name of its owner's draft. Breaking a lock deletes that draft,
--- so an owner that was only slow cannot overwrite the work of the next.
local files = require("player-one.base.files")
local list = require("player-one.base.path").list
local uv = require("player-one.base.compat").uv

local M = {}

local LOCK_TIMEOUT_MS = 7000
--- A lock is held for milliseconds, so an older one was probably left by an editor that crashed.
local STALE_LOCK_SECONDS = 5
local LOCK_BROKEN = "it took so long that another editor has written it meanwhile; try again"

--- Throws on failure.
---@param draft PlayerOne.Draft
---@param text? string without it, the file is removed
local function replace(draft, text)
  assert(uv.fs_stat(draft.path), LOCK_BROKEN)
  if not text then
    assert(files.when_not_in_use(uv.fs_unlink, draft.target))
    return
  end
  local ok, cause = files.commit(draft, text)
  assert(ok, uv.fs_stat(draft.path) and cause or LOCK_BROKEN)
end

---@param lock string
---@param target string
local function break_if_stale(lock, target)
  local owners, stat = list(lock), uv.fs_stat(lock)
  if not stat or math.abs(os.time() - stat.mtime.sec) <= STALE_LOCK_SECONDS then
    return
  end
  for _, name in ipairs(owners) do
    uv.fs_unlink(target .. "." .. name)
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
---@param lock string
---@param draft PlayerOne.Draft
local function acquire(lock, draft)
  local code, cause
  local is_done = vim.wait(LOCK_TIMEOUT_MS, function()
    cause, code = select(2, uv.fs_mkdir(lock, tonumber("777", 8)))
    if code == "EEXIST" then
      break_if_stale(lock, draft.target)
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
    draft = files.open_draft(path, "user")
    acquire(lock, draft)
    callback(function(text)
      replace(draft, text)
    end)
  end)
  if draft then
    files.close(draft)
    release(lock, draft)
  end
  if not ok then
    return false, (tostring(cause):gsub("^.-%.lua:%d+: ", ""))
  end
  return true
end

return M
