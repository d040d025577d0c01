--- One connection to a desktop's `player-one ssh` or `player-one serve`. It is a plain pipe and no RPC channel, so the
--- desktop cannot call the editor's API. src/remote/frames.ts describes the format.
local PROTOCOL = require("player-one.host.protocol")
local login = require("player-one.features.remote.login")
local uv = require("player-one.base.compat").uv

--- The connection is given up if no greeting has come after these steps. Counting steps leaves out the time in which
--- the editor is busy and cannot read.
local GREETING_STEP_MS, GREETING_STEPS = 500, 6
local HEADER_BYTES = 4
--- `REMOTE_LIMITS.messageBytes` in src/base/limits.ts.
local MAX_MESSAGE_BYTES = 4 * 2 ^ 20
local MAX_NAME_LENGTH = 64
local INVALID_MESSAGE = "socket: %s sent an invalid message"

---@class PlayerOne.LinkHandlers
---@field on_message fun(message: any[]) its first item is a string
---@field on_close fun(problem?: string) without a problem, the other side has gone

---@class PlayerOne.Link
---@field package was_refused? boolean
---@field path string
---@field desktop string the name of the machine at the other end
---@field listener? integer the id of the process that listens on the socket, where that can be known
---@field private pipe uv.uv_pipe_t
---@field private timer uv.uv_timer_t
---@field private handlers PlayerOne.LinkHandlers
---@field private unread string
---@field private unsent string[]
---@field private is_closed? boolean
local Link = {}
Link.__index = Link

---@param length integer
---@return string
local function encode_header(length)
  local bytes = {}
  for i = 1, HEADER_BYTES do
    bytes[i] = math.floor(length / 256 ^ (HEADER_BYTES - i)) % 256
  end
  return string.char(unpack(bytes))
end

---@param bytes string
---@return integer length
local function decode_header(bytes)
  local a, b, c, d = bytes:byte(1, HEADER_BYTES)
  return ((a * 256 + b) * 256 + c) * 256 + d
end

--- Replaces the handlers. They are called outside fast events.
---@param handlers PlayerOne.LinkHandlers
function Link:listen(handlers)
  self.handlers = handlers
end

--- No handler is called afterwards.
function Link:close()
  if not self.is_closed then
    self:flush()
    self.is_closed = true
    self.timer:close()
    self.pipe:close()
  end
end

---@private
---@param problem? string
function Link:fail(problem)
  if not self.is_closed then
    self:close()
    self.handlers.on_close(problem)
  end
end

---@private
---@param body string
function Link:on_frame(body)
  local ok, message = pcall(vim.mpack.decode, body)
  if not ok or type(message) ~= "table" or type(message[1]) ~= "string" then
    self:fail(INVALID_MESSAGE:format(self.path))
  elseif message[1] == "refused" then
    self.was_refused = true
    self:fail("the desktop has disconnected this editor: " .. tostring(message[2]))
  else
    self.handlers.on_message(message)
  end
end

---@private
---@param chunk? string nil at the end of the stream
function Link:on_read(chunk)
  if not chunk then
    return self:fail()
  end
  -- A handler may wait, and other chunks then arrive. So no frame is held in a local variable meanwhile.
  self.unread = self.unread .. chunk
  while not self.is_closed and #self.unread >= HEADER_BYTES do
    local frame_end = HEADER_BYTES + decode_header(self.unread)
    if frame_end > HEADER_BYTES + MAX_MESSAGE_BYTES then
      return self:fail(INVALID_MESSAGE:format(self.path))
    elseif #self.unread < frame_end then
      return
    end
    local body = self.unread:sub(HEADER_BYTES + 1, frame_end)
    self.unread = self.unread:sub(frame_end + 1)
    self:on_frame(body)
  end
end

--- Writes the messages that have been added. It never blocks: libuv keeps what a stalled link does not take.
function Link:flush()
  if #self.unsent > 0 and not self.is_closed then
    self.pipe:write(table.concat(self.unsent))
    self.unsent = {}
  end
end

--- Flushes at the next turn of the event loop, so that messages travel together.
function Link:flush_soon()
  if not self.is_closed then
    self.timer:start(0, 0, function()
      self:flush()
    end)
  end
end

--- Adds a message for the next flush.
---@param message any[]
---@return string? err
function Link:add(message)
  local ok, body = pcall(vim.mpack.encode, message)
  if not ok then
    return "sound: nested too deep for a remote editor"
  elseif #body > MAX_MESSAGE_BYTES then
    return ("sound: a remote editor cannot send more than %d MB at once"):format(MAX_MESSAGE_BYTES / 2 ^ 20)
  end
  table.insert(self.unsent, encode_header(#body) .. body)
end

---@param greeting any[]
---@return string? problem
local function check_greeting(greeting)
  local name, protocol = greeting[1], greeting[2]
  if name ~= "hello" or type(protocol) ~= "number" then
    return "socket: what listens there is not player-one"
  elseif protocol < PROTOCOL then
    return "the desktop's plugin is older: update it there, and reconnect"
  elseif protocol ~= PROTOCOL then
    return "this plugin is older than the desktop's: update it here"
  end
end

--- The result of `connect`. With no link and no problem, `is_dead` says that nothing is behind the socket.
--- `is_full` says that the desktop has no room for another editor.
---@alias PlayerOne.ConnectResult { link?: PlayerOne.Link, problem?: string, is_dead?: boolean, is_full?: boolean }

---@package
---@param is_foreign fun(listener?: integer): boolean
---@param on_done fun(result: PlayerOne.ConnectResult)
function Link:await_greeting(is_foreign, on_done)
  self:listen({
    on_message = function(greeting)
      local problem = check_greeting(greeting)
      if problem then
        return self:fail(problem)
      end
      self.timer:stop()
      self.desktop = tostring(greeting[3]):gsub("[^%w._-]", "?"):sub(1, MAX_NAME_LENGTH)
      on_done({ link = self })
    end,
    on_close = function(problem)
      on_done({ problem = problem, is_dead = problem == nil, is_full = self.was_refused })
    end,
  })
  local steps = 0
  local give_up = vim.schedule_wrap(function()
    if not self.desktop and not self.is_closed then
      self:close()
      on_done({})
    end
  end)
  self.timer:start(GREETING_STEP_MS, GREETING_STEP_MS, function()
    steps = steps + 1
    if steps == GREETING_STEPS then
      give_up()
    end
  end)
  local on_read = vim.schedule_wrap(function(_, chunk)
    self:on_read(chunk)
  end)
  self.pipe:connect(self.path, function(err)
    if err == "ECONNREFUSED" then
      return on_read(err)
    end
    self.listener = not err and login.listener_of(self.pipe) or nil
    if err or is_foreign(self.listener) then
      give_up()
    else
      self.pipe:read_start(on_read)
    end
  end)
end

--- Connects, and waits in the background for the desktop's greeting. The caller gives the link its handlers at once.
---@param path string
---@param is_foreign fun(listener?: integer): boolean whether to leave the socket alone. It runs in a fast event
---@param on_done fun(result: PlayerOne.ConnectResult)
function Link.connect(path, is_foreign, on_done)
  local self =
    setmetatable({ path = path, pipe = uv.new_pipe(), timer = uv.new_timer(), unread = "", unsent = {} }, Link)
  self:await_greeting(is_foreign, on_done)
end

return Link
