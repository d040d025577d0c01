--- Holds the names of the packs that are installed on a remote editor's desktop, for completion and for messages.
local channel = require("player-one.host.channel")
local socket_file = require("player-one.host.socket_file")
local supervisor = require("player-one.host.supervisor")

local M = {}

---@type string[]
local names = {}

--- The desktop is not trusted, and `:PlayerOne load` would run a name such as `../x.lua` as code.
---@param name any
---@return boolean
local function is_pack_name(name)
  return type(name) == "string" and not name:find("[%c/\\]") and not name:lower():find("%.lua$")
end

local function refresh()
  if not channel.desktop() then
    names = {}
    return
  end
  channel.call(function(outcome, result)
    if outcome == "ok" and type(result) == "table" then
      names = vim.tbl_filter(is_pack_name, result)
    end
  end, "installed_packs")
end

supervisor.on_launch("pack_names", refresh)

--- The names from the desktop's last answer. Each call asks again in the background, and never blocks.
---@return string[]
function M.names()
  refresh()
  return names
end

--- Whether a name that is unknown here may be that of a desktop's pack.
---@return boolean
function M.may_exist()
  if supervisor.status() == "stopped" then
    return supervisor.is_remote() or (socket_file.is_wanted() and #socket_file.all() > 0)
  end
  return supervisor.is_remote()
end

return M
