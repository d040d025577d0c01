--- Tells a theme's events without loading it, so that `setup` has only their autocmds to make.
local builtin = require("player-one.theme.builtin")
local signals = require("player-one.listen.signals")

local M = {}

--- All that the built-in themes and the signals use, some more than once.
---@return string[]
local function usual_events()
  local events = {}
  for _, part in ipairs(signals.PARTS) do
    vim.list_extend(events, part.events)
  end
  for _, signal in ipairs(signals.SIGNALS) do
    vim.list_extend(events, signal.events)
  end
  return events
end

---@param entry any
---@return string[]? events nil if it takes a proper check to tell
local function events_of_entry(entry)
  if type(entry) ~= "table" or entry.pattern ~= nil then
    return nil
  end
  local events = entry.event
  if type(events) ~= "table" then
    events = { events }
  end
  for _, event in ipairs(events) do
    if type(event) ~= "string" or not event:find("^%a+$") or vim.fn.exists("##" .. event) == 0 then
      return nil
    end
  end
  return events
end

--- Every event that the theme may need, if it is built in or adds entries without patterns to one that is.
---@param theme string|PlayerOne.Theme
---@return string[]?
function M.events_of(theme)
  if builtin.exists(theme) then
    return usual_events()
  elseif type(theme) ~= "table" or not builtin.exists(theme.extends) then
    return nil
  end
  local events = usual_events()
  for i = 1, table.maxn(theme) do
    local own = events_of_entry(theme[i])
    if not own then
      return nil
    end
    vim.list_extend(events, own)
  end
  return events
end

return M
