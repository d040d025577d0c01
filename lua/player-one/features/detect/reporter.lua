--- Reports signals that are not effects of an action: keystrokes, diagnostics, and notifications. A notification says
--- that something has finished, has failed or needs the user.
local uv = require("player-one.base.compat").uv

local M = {}

--- What the detector reports to.
---@class PlayerOne.Handlers
---@field action fun(action: PlayerOne.Action, effects: PlayerOne.Effect[]) as `ended` in `PlayerOne.ActionListener`
---@field early_action fun(action: PlayerOne.Action, effects: PlayerOne.Effect[], may_run_code: boolean): boolean gets
--- an action before it has ended, and says whether it has chosen the sound
---@field prepare_signal fun(action: PlayerOne.Action, signal: string): fun()? gives a function that plays the signal
--- for the action, and is safe in a fast event
---@field keystroke fun(signal: string, key?: string) the key has no name if it is unknown or may be secret
---@field emit fun(signal: string, data?: any)
---@field notification fun(notification: PlayerOne.Notification)

--- What a theme's callback gets as `args.data`.
---@class PlayerOne.NotificationData
---@field source string
---@field status? integer
---@field seconds? number
---@field text? string

---@class PlayerOne.Notification
---@field signal string
---@field data PlayerOne.NotificationData
---@field is_watched? boolean the user can see the window that it concerns
---@field session? string an agent's session, whose later notifications answer this one
---@field terminal? string the device of the terminal that it comes from, if that is outside this editor
---@field transcript? string a file that grows while its agent works

local MAX_TEXT_BYTES = 500

--- The exit statuses of an interrupted command: 128 plus HUP, INT, QUIT, KILL, PIPE, TERM, or a signal that suspends on
--- Linux or macOS.
local INTERRUPTED = { 129, 130, 131, 137, 141, 143, 145, 146, 147, 148, 149, 150 }

--- Nil until a theme has signals.
---@type PlayerOne.Handlers
M.handlers = nil

--- Turns a program's text into one line of limited length.
---@param text any
---@return string?
function M.one_line(text)
  if type(text) ~= "string" then
    return nil
  end
  if #text > MAX_TEXT_BYTES then
    -- Drops the last character, which may have been cut in the middle.
    text = text:sub(1, MAX_TEXT_BYTES):gsub("[\192-\255][\128-\191]*$", "")
  end
  text = vim.trim((text:gsub("[%z\1-\32\127]+", " ")))
  if text ~= "" then
    return text
  end
end

--- A timestamp for `seconds_since`.
---@return number
function M.now()
  return uv.hrtime() / 1e9
end

---@param timestamp? number
---@return number?
function M.seconds_since(timestamp)
  return timestamp and M.now() - timestamp
end

---@param notification PlayerOne.Notification
function M.notify(notification)
  notification.data.text = M.one_line(notification.data.text)
  -- neotest may call us before `setup`.
  if M.handlers then
    M.handlers.notification(notification)
  end
end

--- An interrupted command is neither a success nor a failure.
---@param status number
---@return "command_success"|"command_failure"|nil
function M.signal_of_status(status)
  if status < 0 or vim.tbl_contains(INTERRUPTED, status) then
    return nil
  end
  return status == 0 and "command_success" or "command_failure"
end

--- Reports a success or a failure, depending on `data.status`.
---@param data PlayerOne.NotificationData
---@param is_watched? boolean
function M.notify_result(data, is_watched)
  local signal = M.signal_of_status(data.status)
  if signal and vim.v.exiting == vim.NIL then
    M.notify({ signal = signal, data = data, is_watched = is_watched })
  end
end

return M
