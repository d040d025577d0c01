--- Decides whether the editor should look for a desktop, which is another machine that plays its sounds.
local absolute = require("player-one.base.path").absolute
local getenv = require("player-one.base.compat").getenv
local node = require("player-one.host.node")
local options = require("player-one.base.options")
local uv = require("player-one.base.compat").uv

local M = {}

--- The socket from the option or from `$PLAYER_ONE_SOCKET`.
---@return string?
function M.named_socket()
  local option = options.current().socket
  if option == "auto" then
    return absolute(getenv("PLAYER_ONE_SOCKET"))
  end
  return option or nil
end

---@return boolean
function M.is_over_ssh()
  return getenv("SSH_CONNECTION") ~= nil
end

--- Whether the editor should play through a desktop if there is one.
---@return boolean
function M.wants_desktop()
  local current = options.current()
  if M.named_socket() then
    return true
  elseif not current.socket or current.output == "none" or type(current.output) == "table" or not uv.getuid then
    return false
  end
  return M.is_over_ssh() or node.problem() ~= nil
end

--- Whether the editor will not start a host of its own, even if it finds no desktop.
---@return boolean
function M.needs_desktop()
  return M.named_socket() ~= nil or (M.is_over_ssh() and M.wants_desktop() and node.problem() ~= nil)
end

return M
