--- Finds levels and sounds that are kept for a theme which seems to be gone, as after a table was moved to a file.
local options = require("player-one.base.options")
local overrides = require("player-one.theme.overrides")
local path = require("player-one.base.path")
local report = require("player-one.base.report")
local serialize = require("player-one.features.serialize")
local theme = require("player-one.theme")

local M = {}

--- Whether no theme of this name is in use or installed. It may still be one that the user loads by its path.
---@param name string
---@return boolean
function M.is_unknown(name)
  local current = theme.current()
  if name:find("+", 1, true) then
    -- The user may join the same themes again.
    return false
  end
  return not vim.tbl_contains(current and current.layer_names or {}, name) and not vim.tbl_contains(theme.names(), name)
end

--- Warns that the configuration's table, for which changes were kept, has gone. A file in the cache remembers that, so
--- that the next editor does not repeat it.
function M.report()
  local kept = vim.list_extend(overrides.list("level", "user"), overrides.list("sound", "user"))
  if #kept == 0 or not M.is_unknown("user") then
    return
  end
  local marker = path.standard("cache", "orphans-" .. serialize.hash(options.configured().theme))
  if vim.fn.filereadable(marker) == 0 then
    path.touch(marker)
    report.warn("the changes that you kept for a theme table no longer apply; see :checkhealth player-one")
  end
end

return M
