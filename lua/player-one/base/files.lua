--- Reads whole files, and writes them so that nobody sees half of one. A draft is the temporary file that will replace
--- another.
local uv = require("player-one.base.compat").uv

local M = {}

--- Windows gives these errors for a file that another program is reading.
local IN_USE = { EPERM = true, EACCES = true, EBUSY = true }
local IN_USE_TIMEOUT_MS, IN_USE_PAUSE_MS = 2000, 10

--- A user's file keeps its permissions, and is flushed to the disk. A private one is state that can be made again.
---@alias PlayerOne.FileKind "user"|"private"
---@alias PlayerOne.Draft { name: string, path: string, target: string, file: integer, kind: PlayerOne.FileKind }

local MODES = { user = { file = "666", folder = "777" }, private = { file = "600", folder = "700" } }

---@param path string
---@return string? bytes, string? cause
function M.read(path)
  local file, cause = io.open(path, "rb")
  if not file then
    return nil, cause
  end
  local bytes, read_error = file:read("*a")
  file:close()
  return bytes, read_error
end

---@param operation fun(...): boolean?, string?, string? a function of libuv
---@param ... string its paths
---@return boolean? ok, string? cause
function M.when_not_in_use(operation, ...)
  for _ = 1, IN_USE_TIMEOUT_MS / IN_USE_PAUSE_MS do
    local ok, cause, code = operation(...)
    if not IN_USE[code] then
      return ok, cause
    end
    uv.sleep(IN_USE_PAUSE_MS)
  end
  return operation(...)
end

--- Creates the folder, and follows a symbolic link. Throws on failure.
---@param path string the file to replace
---@param kind PlayerOne.FileKind
---@return PlayerOne.Draft
function M.open_draft(path, kind)
  -- It throws if another editor creates the folder at the same time.
  pcall(vim.fn.mkdir, vim.fn.fnamemodify(path, ":h"), "p", tonumber(MODES[kind].folder, 8))
  local target, name = uv.fs_realpath(path) or path, ("%d-%.0f.tmp"):format(uv.os_getpid(), uv.hrtime())
  local existing, draft_path = kind == "user" and uv.fs_stat(target), target .. "." .. name
  local file = assert(uv.fs_open(draft_path, "wx", existing and existing.mode or tonumber(MODES[kind].file, 8)))
  return { name = name, path = draft_path, target = target, file = file, kind = kind }
end

---@param draft PlayerOne.Draft
---@param bytes string
---@return boolean? ok, string? cause
function M.commit(draft, bytes)
  if uv.fs_write(draft.file, bytes, 0) ~= #bytes or (draft.kind == "user" and not uv.fs_fsync(draft.file)) then
    return false, "the write failed; the disk may be full"
  end
  return M.when_not_in_use(uv.fs_rename, draft.path, draft.target)
end

--- Call this for every draft, also after `commit`.
---@param draft PlayerOne.Draft
function M.close(draft)
  uv.fs_close(draft.file)
  uv.fs_unlink(draft.path)
end

--- Throws on failure.
---@param path string
---@param bytes string
---@param kind PlayerOne.FileKind
function M.write(path, bytes, kind)
  local draft = M.open_draft(path, kind)
  local ok, cause = M.commit(draft, bytes)
  M.close(draft)
  assert(ok, cause)
end

return M
