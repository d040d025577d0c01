--- Takes and compares snapshots of the mode, the cursor and the buffer, from which an action's effects are inferred.
--- Also classifies Neovim's modes.
local api = vim.api

local M = {}

---@alias PlayerOne.ModeGroup "normal"|"visual"|"select"|"insert"|"cmdline"|"terminal"|"prompt"

---@class PlayerOne.EditorState
---@field mode string
---@field mode_group PlayerOne.ModeGroup
---@field window integer
---@field buffer integer
---@field row integer from 1
---@field column integer in bytes, from 0
---@field line_count integer
---@field tick integer the buffer's changedtick

--- The group of a mode, by its first letter.
---@type table<string, PlayerOne.ModeGroup>
local MODE_GROUPS = {
  v = "visual",
  V = "visual",
  ["\22"] = "visual",
  s = "select",
  S = "select",
  ["\19"] = "select",
  i = "insert",
  R = "insert",
  c = "cmdline",
  t = "terminal",
  r = "prompt",
}

---@param mode string
---@return PlayerOne.ModeGroup
function M.mode_group(mode)
  return MODE_GROUPS[mode:sub(1, 1)] or "normal"
end

--- Whether a key in this mode is a command, rather than text or the motion of an operator.
---@param mode string
---@return boolean
function M.takes_commands(mode)
  local mode_group = M.mode_group(mode)
  return mode_group == "visual" or (mode_group == "normal" and not mode:find("^no"))
end

--- Whether a command is incomplete: after an operator, or after CTRL-O in Insert mode.
---@param mode string
---@return boolean
function M.is_pending(mode)
  return mode:find("^n[oi]") ~= nil
end

--- Whether the current buffer is a file, or stands for one.
---@return boolean
function M.is_document()
  return vim.bo.buftype == "" or vim.bo.buftype == "acwrite"
end

---@param mode? string the current mode, if the caller has it already
---@return PlayerOne.EditorState
function M.now(mode)
  mode = mode or api.nvim_get_mode().mode
  local cursor = api.nvim_win_get_cursor(0)
  return {
    mode = mode,
    mode_group = M.mode_group(mode),
    window = api.nvim_get_current_win(),
    buffer = api.nvim_get_current_buf(),
    row = cursor[1],
    column = cursor[2],
    line_count = api.nvim_buf_line_count(0),
    tick = api.nvim_buf_get_changedtick(0),
  }
end

---@param before PlayerOne.EditorState
---@param now PlayerOne.EditorState
---@return boolean
function M.edited(before, now)
  return now.buffer == before.buffer and now.tick ~= before.tick
end

---@param before PlayerOne.EditorState
---@param now PlayerOne.EditorState
---@return boolean
function M.moved(before, now)
  local is_elsewhere = now.buffer ~= before.buffer or now.window ~= before.window
  return is_elsewhere or now.row ~= before.row or now.column ~= before.column
end

--- Whether the cursor has settled on another line. That excludes an edit, the preview of a search, and the lines that
--- a smooth-scrolling plugin passes with `CursorMoved` ignored.
---@param before PlayerOne.EditorState
---@param now PlayerOne.EditorState
---@return boolean
function M.arrived(before, now)
  local has_changed_line = now.buffer ~= before.buffer or (now.row ~= before.row and not M.edited(before, now))
  return has_changed_line and now.mode_group ~= "cmdline" and not vim.o.eventignore:find("CursorMoved")
end

return M
