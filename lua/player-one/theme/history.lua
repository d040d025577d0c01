--- The recent actions and what played for them, for `:PlayerOne why` and the mixer.
local mute = require("player-one.host.mute")

local M = {}

local SIZE = 200

---@class PlayerOne.HistoryItem
---@field action? PlayerOne.Action nil if no key caused it
---@field name? string the signal or event
---@field entry? PlayerOne.Entry
---@field skipped? string why nothing played

--- A ring buffer. The newest item is at `count % SIZE`.
---@type { items: PlayerOne.HistoryItem[], count: integer }
local state = { items = {}, count = 0 }

-- An editor that is opened during a mute or a call sends its first sounds before it knows that they are silent.
mute.on_first_report(function()
  for _, item in pairs(state.items) do
    item.skipped = item.skipped or mute.reason()
  end
end)

--- Adds an item. If the previous item is for the same action and was skipped, this one replaces it. If that one played,
--- this one is dropped when it is skipped or has the same entry.
---@param item PlayerOne.HistoryItem
function M.add(item)
  local last = state.items[state.count % SIZE]
  local is_same_action = last and item.action and last.action == item.action
  if is_same_action and not last.skipped and (item.skipped or item.entry == last.entry) then
    return
  elseif not (is_same_action and last.skipped) then
    state.count = state.count + 1
  end
  state.items[state.count % SIZE] = item
end

--- Adds an action that has ended without a sound, unless it has no key or is listed already.
---@param action PlayerOne.Action
---@param name? string its effect with the highest priority
---@param skipped? string why that had no sound
function M.add_silent(action, name, skipped)
  local last = state.items[state.count % SIZE]
  if action.keys == "" or (last and last.action == action) then
    return
  elseif action.replay then
    return M.add({ action = action, skipped = "quiet." .. action.replay })
  end
  M.add({ action = action, name = name, skipped = skipped or "nothing happened that the theme listens for" })
end

--- The oldest first.
---@return PlayerOne.HistoryItem[]
local function all_items()
  local list = {}
  for i = math.max(1, state.count - SIZE + 1), state.count do
    table.insert(list, state.items[i % SIZE])
  end
  return list
end

--- The items from before `action`. If that runs a command line, they end before the key that opened the command line.
---@param action? PlayerOne.Action
---@return PlayerOne.HistoryItem[]
function M.items_before(action)
  local items, earliest = all_items(), action
  local is_in_command = action ~= nil and action.before.mode_group == "cmdline"
  for i = #items, 1, -1 do
    local item_action = items[i].action
    if item_action and item_action ~= earliest then
      if not is_in_command then
        break
      end
      earliest, is_in_command = item_action, item_action.before.mode_group == "cmdline"
    end
    if item_action then
      table.remove(items, i)
    end
  end
  return items
end

return M
