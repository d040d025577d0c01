--- Messages to the user, which also go to the log, and helpers for wording them.
local log = require("player-one.base.log")
local uv = require("player-one.base.compat").uv

local M = {}

--- The same warning or error is not repeated within this many seconds.
local REPEAT_AFTER = 5
local MAX_REMEMBERED = 100
local PREFIX = "player-one: "

--- When each recent message was shown, in seconds.
---@type table<string, number>
local shown = {}

---@param message string
---@param level integer
local function notify(message, level)
  vim.schedule(function()
    log.add(message)
    vim.notify(PREFIX .. message, level)
  end)
end

---@param message string
---@param level integer
local function notify_unless_recent(message, level)
  -- Not the wall clock, which may be set back.
  local now = uv.hrtime() / 1e9
  if now - (shown[message] or -math.huge) < REPEAT_AFTER then
    return
  end
  if vim.tbl_count(shown) >= MAX_REMEMBERED then
    shown = {}
  end
  shown[message] = now
  notify(message, level)
end

--- Whether a message can be shown without a hit-enter prompt.
---@param message string
---@return boolean
function M.fits_one_line(message)
  return vim.fn.strdisplaywidth(PREFIX .. message) <= vim.v.echospace
end

--- Lets every message be shown again at once.
function M.allow_repeats()
  shown = {}
end

---@param message string
function M.info(message)
  notify(message, vim.log.levels.INFO)
end

---@param message string
function M.warn(message)
  notify_unless_recent(message, vim.log.levels.WARN)
end

---@param message string
---@return false, string
function M.error(message)
  notify_unless_recent(message, vim.log.levels.ERROR)
  return false, message
end

--- Formats a user's value for a message, shortening long text.
---@param value any
---@return string
function M.show(value)
  if value == nil then
    return "nothing"
  elseif value == vim.NIL then
    return "null"
  elseif type(value) == "number" or type(value) == "boolean" then
    return tostring(value)
  elseif type(value) ~= "string" then
    return "a " .. type(value)
  elseif #value > 48 then
    return '"' .. vim.fn.strcharpart(value, 0, 45) .. '..."'
  end
  return '"' .. value .. '"'
end

--- The message for an invalid value.
---@param field string
---@param wanted string
---@param value any
---@return string
function M.expected(field, wanted, value)
  return ("%s: expected %s, got %s"):format(field, wanted, M.show(value))
end

--- Checks that a function's `opts` is a table or nil, and reports anything else.
---@param opts any
---@return boolean
function M.check_opts(opts)
  if opts == nil or type(opts) == "table" then
    return true
  end
  M.error(M.expected("opts", "a table", opts))
  return false
end

--- Returns `; did you mean "x"?` for the known name closest to `name`, or "" if none is close.
---@param name any
---@param known string[]
---@return string
function M.suggest(name, known)
  return require("player-one.features.spelling").suggest(name, known)
end

return M
