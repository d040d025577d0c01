--- Holds the names of the packs that are installed on the desktop, for completion and for messages.
local channel = require("player-one.host.channel")

local M = {}

---@type string[]
local names = {}

--- The desktop is not trusted, and `:PlayerOne load` would run a name such as `../x.lua` as code.
---@param name any
---@return boolean
local function is_pack_name(name)
  return type(name) == "string" and not name:find("[%c/\\]") and not name:lower():find("%.lua$")
end

--- Asks the desktop in the background.
function M.refresh()
  channel.call(function(outcome, result)
    if outcome == "ok" and type(result) == "table" then
      names = vim.tbl_filter(is_pack_name, result)
    end
  end, "installed_packs")
end

--- The names from the desktop's last answer. Never blocks.
---@return string[]
function M.names()
  M.refresh()
  return names
end

return M
