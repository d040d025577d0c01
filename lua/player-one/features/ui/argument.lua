--- Reads the arguments of commands that name a sound or a file.
local request = require("player-one.host.request")
local supervisor = require("player-one.host.supervisor")

local M = {}

--- Completion may have escaped the spaces of a path.
---@param text string
---@return string
function M.unescape_spaces(text)
  return (text:gsub("\\ ", " "))
end

--- The sound that an argument stands for. The host decides whether it is a file.
---@param text string
---@return PlayerOne.AnySound? sound, string? err
function M.to_sound(text)
  supervisor.start()
  if supervisor.status() == "building" then
    return nil, "the sound host is still being built"
  end
  local ok, result = request.wait("read_argument", text)
  if not ok then
    return nil, result
  end
  return type(result) == "table" and { file = M.unescape_spaces(text) } or text
end

return M
