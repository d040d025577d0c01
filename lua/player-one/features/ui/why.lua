--- `:PlayerOne why`: lists the recent actions, each with the entry that played or the reason for silence.
local catalog = require("player-one.features.catalog")
local compat = require("player-one.base.compat")
local history = require("player-one.theme.history")
local keycodes = require("player-one.action.keycodes")
local mute = require("player-one.host.mute")
local options = require("player-one.base.options")
local secrets = require("player-one.action.secrets")
local theme = require("player-one.theme")
local tracker = require("player-one.action.tracker")

local M = {}

local MAX_ROWS = 18
local KEYS_WIDTH = 18

--- Explanations for the reasons that are the name of an option.
local REASONS = {
  ["quiet.macro"] = "a macro was running",
  ["quiet.normal"] = ":normal was running",
  ["quiet.global"] = ":global was running",
  ["quiet.paste"] = "the terminal pasted",
  ["quiet.headless"] = "there is no UI",
  ["quiet.unfocused"] = "the editor had no focus",
  ["quiet.transient"] = "this editor is for a short task, or was restarted",
  ["quiet.calls"] = "a program was recording from a microphone",
  ["quiet.watching"] = "you were in its window",
  ["quiet.present"] = "you had just typed",
  ["quiet.short_commands"] = "the command was short",
  ["quiet.filetypes"] = "not in this filetype",
  ["quiet.buftypes"] = "not in this kind of buffer",
  ["vim.g.player_one"] = "switched off",
  ["vim.b.player_one"] = "switched off in this buffer",
  is_enabled = "disabled",
  mute = "muted",
  theme_config = "switched off",
  min_interval = "too soon",
  fallback = "another entry played",
}

---@param item PlayerOne.HistoryItem
---@param name? string the mixer's name for its sound
---@return string
local function outcome_of(item, name)
  if not item.skipped then
    local is_users_entry = not item.entry.builtin and not item.entry.pack
    return is_users_entry and ("%s (%s)"):format(name, item.entry.path) or tostring(name)
  end
  local reason = item.skipped
  if REASONS[reason] then
    reason = ("%s (%s)"):format(REASONS[reason], reason)
  end
  if name then
    return ("silent: %s: %s"):format(name, reason)
  end
  return "silent: " .. reason
end

--- A plugin such as which-key reads keys, which hides them, and then feeds them as a command, which is no secret.
---@param action PlayerOne.Action
---@return string keys
local function with_fed_keys(action)
  local shown, hidden = action.keys:match("^(.-)(%z*)$")
  local fed = keycodes.split(action.fed_keys)
  local repeated = table.concat(fed, "", 1, #fed - #hidden)
  if #fed < #hidden or not vim.endswith(shown, repeated) then
    return action.keys
  end
  return shown .. table.concat(fed, "", #fed - #hidden + 1)
end

---@param action PlayerOne.Action
---@return string
local function key_names(action)
  local names = vim.tbl_map(function(key)
    return key == secrets.HIDDEN and "*" or compat.key_names(key)
  end, keycodes.split(with_fed_keys(action)))
  return table.concat(names)
end

--- Consecutive actions with the same outcome, such as a typed word, share one row.
---@return { keys: string, outcome: string, silent: boolean }[]
local function rows()
  local list = {}
  local name_of = catalog.trigger_names(theme.current())
  for _, item in ipairs(history.items_before(tracker.current())) do
    local keys = item.action and key_names(item.action) or ""
    local outcome = outcome_of(item, item.name and name_of(item.name))
    local last = list[#list]
    if last and last.outcome == outcome and (last.keys == "") == (keys == "") then
      last.keys = last.keys .. keys
    else
      table.insert(list, { keys = keys, outcome = outcome, silent = item.skipped ~= nil })
    end
  end
  return vim.list_slice(list, math.max(1, #list - MAX_ROWS + 1))
end

---@param keys string
---@return string
local function keys_column(keys)
  local length = vim.fn.strchars(keys)
  if keys == "" then
    keys = "(no key)"
  elseif length > KEYS_WIDTH then
    keys = "..." .. vim.fn.strcharpart(keys, length - KEYS_WIDTH + 3)
  end
  return keys .. (" "):rep(KEYS_WIDTH + 2 - vim.fn.strdisplaywidth(keys))
end

---@return string
local function heading()
  local current = theme.current()
  if not current then
    return 'player-one: no theme is loaded; call require("player-one").setup()'
  elseif not options.current().is_enabled then
    return "player-one is disabled; run :PlayerOne enable"
  end
  local off = {}
  for name, value in pairs(current.levels.values) do
    if value == false then
      table.insert(off, catalog.name_of(current, tostring(name)))
    end
  end
  table.sort(off)
  local text = ("player-one: the last actions with the theme %s, oldest first"):format(current.name)
  if mute.is_muted() then
    text = text .. ("\nAll your editors are %s; run :PlayerOne unmute"):format(mute.describe())
  end
  if #off > 0 then
    text = text .. "\nSwitched off in theme_config or the mixer: " .. table.concat(off, ", ")
  end
  return text
end

function M.show()
  local chunks = { { heading(), "Title" } }
  for _, row in ipairs(rows()) do
    table.insert(chunks, { "\n" .. keys_column(row.keys), "Special" })
    table.insert(chunks, { row.outcome, row.silent and "Comment" or "None" })
  end
  vim.api.nvim_echo(chunks, true, {})
end

return M
