--- Lists the installed packs. This is in Lua because `setup` tells a pack from a misspelt theme before any host runs.
local channel = require("player-one.host.channel")
local location = require("player-one.host.location")
local path = require("player-one.base.path")
local supervisor = require("player-one.host.supervisor")

local M = {}

--- A pack is a folder or a zip.
---@return table<string, string> paths by name
local function local_packs()
  local packs = {}
  local openpeon_folder = vim.fn.fnamemodify("~/.openpeon/packs", ":p"):gsub("[/\\]$", "")
  for _, folder in ipairs({ path.standard("data", "packs"), openpeon_folder }) do
    for _, file in ipairs(path.list(folder)) do
      local pack, name = folder .. "/" .. file, path.theme_name(file)
      local is_pack = file:lower():find("%.zip$") or vim.fn.isdirectory(pack) == 1
      if is_pack and not file:find("^%.") and file ~= "__MACOSX" then
        packs[name] = packs[name] or pack
      end
    end
  end
  return packs
end

--- Never blocks.
---@return table<string, string> paths by name. For a desktop's pack, the path is its name
function M.all()
  local packs = local_packs()
  if channel.desktop() then
    for _, name in ipairs(require("player-one.features.remote.desktop_packs").names()) do
      packs[name] = name
    end
  end
  return packs
end

---@return boolean
local function may_have_desktop()
  if supervisor.status() == "stopped" and not supervisor.is_remote() and location.wants_desktop() then
    return #require("player-one.features.remote.socket_file").all() > 0
  end
  return supervisor.is_remote()
end

--- The path of an installed pack, or its name if only a desktop may have it.
---@param name string
---@return string?
function M.locate(name)
  return local_packs()[name] or (may_have_desktop() and name or nil)
end

return M
