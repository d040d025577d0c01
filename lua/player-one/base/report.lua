--- Messages to the user. Each also goes to the log.
local M = {}

--- The same message is not repeated within this many seconds.
local REPEAT_AFTER = 5

---@type table<string, number>
local shown = {}
local count = 0

---@param message string
---@param level integer
local function show(message, level)
  vim.schedule(function()
    require("player-one.base.log").add(message)
    vim.notify("player-one: " .. message, level)
  end)
end

---@param message string
---@param level integer
local function show_once(message, level)
  -- Not the wall clock, which may be set back.
  local now = require("player-one.base.compat").uv.hrtime() / 1e9
  if now - (shown[message] or -math.huge) < REPEAT_AFTER then
    return
  end
  if count >= 100 then
    shown, count = {}, 0
  end
  shown[message], count = now, count + 1
  show(message, level)
end

---@param message string
function M.info(message)
  show(message, vim.log.levels.INFO)
end

---@param message string
function M.warn(message)
  show_once(message, vim.log.levels.WARN)
end

---@param message string
---@return false, string
function M.error(message)
  show_once(message, vim.log.levels.ERROR)
  return false, message
end

--- A user's value, short enough for a message.
---@param value any
---@return string
function M.show(value)
  if value == nil then
    return "nothing"
  elseif type(value) == "number" or type(value) == "boolean" then
    return tostring(value)
  elseif type(value) ~= "string" then
    return "a " .. type(value)
  elseif #value > 48 then
    return '"' .. vim.fn.strcharpart(value, 0, 45) .. '..."'
  end
  return '"' .. value .. '"'
end

--- The message for a value that a field cannot take.
---@param field string
---@param wanted string
---@param value any
---@return string
function M.expected(field, wanted, value)
  return ("%s: expected %s, got %s"):format(field, wanted, M.show(value))
end

--- Whether a function's `opts` are a table, or missing. Anything else is reported.
---@param opts any
---@return boolean
function M.check_opts(opts)
  if opts == nil or type(opts) == "table" then
    return true
  end
  M.error(M.expected("opts", "a table", opts))
  return false
end

---@param a string
---@param b string
---@return integer
local function distance(a, b)
  local row = {}
  for j = 0, #b do
    row[j] = j
  end
  for i = 1, #a do
    local diagonal = row[0]
    row[0] = i
    for j = 1, #b do
      local change = a:byte(i) == b:byte(j) and 0 or 1
      diagonal, row[j] = row[j], math.min(row[j] + 1, row[j - 1] + 1, diagonal + change)
    end
  end
  return row[#b]
end

--- `; did you mean "x"?` for the known name nearest to `name`, or nothing if none is near.
---@param name any
---@param known string[]
---@param share? number of its letters that may be wrong. By default half, and it may also be the end of a known name
---@return string
function M.suggest(name, known, share)
  local text = tostring(name):sub(1, 64):lower()
  local allowed = math.max(2, #text / 2)
  if share then
    allowed = share * #text
  end
  local nearest, least = nil, math.floor(allowed) + 1
  for _, candidate in ipairs(known) do
    local steps = distance(text, candidate:lower())
    if not share and vim.endswith(candidate, "_" .. text) then
      steps = 1
    end
    if steps < least then
      nearest, least = candidate, steps
    end
  end
  return nearest and ('; did you mean "%s"?'):format(nearest) or ""
end

return M
