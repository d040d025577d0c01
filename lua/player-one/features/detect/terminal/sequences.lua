--- Parses the escape sequences with which terminal programs report commands (OSC 133) and notifications (OSC 9, 99,
--- 777).
local M = {}

---@class PlayerOne.Sequence
---@field kind "prompt"|"start"|"end"|"notification"
---@field status? integer
---@field text? string
---@field chunk? PlayerOne.Chunk instead of `text`, for a notification that may come in several sequences
---@field row? integer the cursor's line when the program sent it. Neovim 0.10 does not report it

local LAST_CONEMU_COMMAND = 12

--- The kinds that any terminal has sent, for health.
---@type table<string, boolean>
M.seen = {}

---@param body string
---@return PlayerOne.Sequence?
local function parse_mark(body)
  local letter, rest = body:match("^(%u)(.*)")
  if letter == "A" then
    return { kind = "prompt" }
  elseif letter == "C" then
    local encoded = rest:match(";cmdline_url=([^;]*)")
    return { kind = "start", text = encoded and vim.uri_decode(encoded) or rest:match(";cmdline=(.*)") }
  elseif letter == "D" then
    return { kind = "end", status = tonumber(rest:match("^;(%d+)")) }
  end
end

--- A body whose first field is a number up to 12 is one of ConEmu's commands, such as a progress bar.
---@param body string
---@return PlayerOne.Sequence?
local function parse_iterm_notification(body)
  local command = tonumber((body .. ";"):match("^(%d+);"))
  if body ~= "" and not (command and command <= LAST_CONEMU_COMMAND) then
    return { kind = "notification", text = body }
  end
end

---@param body string
---@return PlayerOne.Sequence?
local function parse_kitty_notification(body)
  -- Neovim 0.10 reports the text after a control character as another sequence, which has no metadata.
  if not body:find("^;") and not body:find("^%a=") then
    return nil
  end
  local metadata, payload = body:match("^([^;]*);?(.*)")
  local keys = { i = "", p = "title" }
  for key, value in metadata:gmatch("(%a)=([^:]*)") do
    keys[key] = value
  end
  if keys.p == "?" or keys.p == "alive" or keys.p == "close" then
    return nil
  end
  local chunk = { id = keys.i, field = keys.p, payload = payload, is_base64 = keys.e == "1", is_last = keys.d ~= "0" }
  return { kind = "notification", chunk = chunk }
end

---@param body string
---@return PlayerOne.Sequence?
local function parse_rxvt_notification(body)
  local title, text = body:match("^notify;([^;]*);?(.*)")
  if title then
    return { kind = "notification", text = title .. " " .. text }
  end
end

local PARSERS = {
  ["133"] = parse_mark,
  ["9"] = parse_iterm_notification,
  ["99"] = parse_kitty_notification,
  ["777"] = parse_rxvt_notification,
}

--- If a sequence's body starts with a control character such as a newline, Neovim 0.12 loses its number, and appends
--- the body to the terminal's previous sequence. That can be recognized if there was none, or if it was a command's
--- start. Anything else, such as a title, may really have grown.
---@param text string
---@param previous string
---@return string? body
local function appended_body(text, previous)
  local can_tell = not previous:find("^\27") or previous:find("^\27%]133;C")
  if not can_tell or not vim.startswith(text, previous) then
    return nil
  end
  local body = text:sub(#previous + 1)
  -- These are a whole sequence, more fields of the start, and a mark that was split between two reads.
  if body:find("^[\27;]") or (body .. ";"):find("^%u;") then
    return nil
  end
  return body ~= "" and body or nil
end

---@param text string
---@param previous? string the last sequence from the same terminal
---@return PlayerOne.Sequence?
function M.parse(text, previous)
  local number, body = text:match("^\27%](%d+);(.*)")
  local appended = appended_body(text, previous or "")
  if appended then
    number, body = "9", appended
  end
  local sequence = PARSERS[number] and PARSERS[number](body)
  if sequence then
    M.seen[sequence.kind] = true
  end
  return sequence
end

return M
