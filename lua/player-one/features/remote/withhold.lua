--- Takes key names and the user's text out of the messages for a desktop that may be someone else's.
local M = {}

local CAUSE = "the desktop may not be yours; see :checkhealth player-one"
--- These carry a path. No desktop would carry them out.
local WITH_PATH = { render = true, render_pcm = true, export_sounds = true, read_sounds = true, export_theme = true }
local SILENCE = { tone = 0, duration = 0 }
local REPLACED_FIELDS = { key = "other", editor_name = "Neovim", files = {} }

---@param value any
---@return any
local function without_text(value)
  if type(value) == "string" then
    local may_describe_text = value:find("[{[]") and (value:find("speech") or value:find("file"))
    return may_describe_text and SILENCE or value
  elseif type(value) ~= "table" or next(value) == nil then
    return value
  elseif value.speech ~= nil or value.file ~= nil then
    return SILENCE
  end
  local copy = {}
  for name, item in pairs(value) do
    copy[name] = REPLACED_FIELDS[name] or without_text(item)
  end
  return copy
end

---@param message any[] its method, its reply id and its arguments
---@return any[]? message, string? err
function M.from(message)
  local method = message[1]
  if method == "studio" then
    return nil, "the studio is off, because " .. CAUSE
  elseif method == "read_argument" and message[3]:find("[^%w_-]") then
    return nil, "only names can be played, because " .. CAUSE
  elseif WITH_PATH[method] then
    return nil, "a remote editor cannot read or write sound files"
  elseif method == "watch_kept" or method == "buffer" then
    return { "ping", 0 }
  elseif method == "trigger" and message[5] ~= vim.NIL then
    message[5] = REPLACED_FIELDS.key
  end
  return without_text(message)
end

return M
