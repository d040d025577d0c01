--- `:PlayerOne mixer`: opens its window, and handles the keys that change levels and switch sounds on or off.
local Float = require("player-one.features.ui.float")
local audition = require("player-one.features.ui.audition")
local catalog = require("player-one.features.catalog")
local export = require("player-one.features.ui.mixer.export")
local mute = require("player-one.host.mute")
local options = require("player-one.base.options")
local overrides = require("player-one.theme.overrides")
local overrides_store = require("player-one.features.kept")
local render = require("player-one.features.ui.mixer.render")
local report = require("player-one.base.report")
local rows = require("player-one.features.ui.mixer.rows")
local studio = require("player-one.features.ui.studio")
local text = require("player-one.features.ui.text")
local theme = require("player-one.theme")

local M = {}

local LEVEL_STEP, VOLUME_STEP = 0.1, 0.05
local SIZE = { max_width = 78, max_height = 48 }

---@class PlayerOne.Mixer
---@field float PlayerOne.Float
---@field rows PlayerOne.MixerRow[]
---@field selected integer
---@field keys PlayerOne.FloatKey[]
---@field muted_levels table<string, number> the level that each row had when it was switched off, by its key
---@field muted_overrides table<string, PlayerOne.Override[]> the same for the overrides of a group's members
---@field tried? string the last theme that was switched to, even if it failed to load

---@type PlayerOne.Mixer?
local mixer

--- Its keys exist only while it is open, and it opens only if there is a theme.
---@return PlayerOne.Mixer
local function opened()
  return assert(mixer)
end

---@return PlayerOne.LoadedTheme
local function current_theme()
  return assert(theme.current())
end

---@param name? string a row's name, or its signal or event
---@return integer?
local function index_of(name)
  for i, row in ipairs(opened().rows) do
    if row.key and (row.name == name or (row.sound and vim.tbl_contains(row.sound.triggers, name))) then
      return i
    end
  end
end

--- Why nothing can be heard, in a word.
---@return string?
local function silence()
  if not options.current().is_enabled then
    return "disabled"
  elseif mute.reason() then
    return "muted"
  end
end

--- Rebuilds the rows from the theme and draws them, keeping the selection if possible.
---@param message? string
---@param name? string the row to select
local function draw(message, name)
  if not mixer then
    return
  end
  local current, config = current_theme(), options.current()
  name = name or (mixer.rows[mixer.selected] or {}).name
  mixer.rows = rows.list(current)
  mixer.selected = index_of(name) or math.min(2, #mixer.rows)
  if #mixer.rows == 0 then
    message = message or "this theme has no sounds"
  end
  local view = { theme = current.name, volume = config.master_volume, silence = silence(), keys = mixer.keys }
  view.rows, view.selected, view.message = mixer.rows, mixer.selected, message or ""
  mixer.float:show(render.draw(view, Float.room(SIZE)))
end

---@return PlayerOne.MixerRow?
local function selected()
  return opened().rows[opened().selected]
end

--- For a group, this plays its first sound that is on.
local function play()
  local row = selected()
  if row and row.members then
    row = vim.tbl_filter(function(member)
      return member.is_on
    end, row.members)[1]
  end
  if row and row.sound.entry.sound then
    audition.play(row.sound.entry.sound, row.sound.entry, current_theme().levels:gain(row.sound.trigger))
  elseif row then
    draw("this entry has only a callback, so there is no sound to play")
  end
end

---@param steps integer
local function step_selection(steps)
  local open = opened()
  open.selected = (open.selected - 1 + steps) % #open.rows + 1
end

---@param steps integer
local function move(steps)
  if #opened().rows == 0 then
    return
  end
  repeat
    step_selection(steps)
  until selected().key
  draw()
end

---@param steps integer
local function next_group(steps)
  for _ = 1, #opened().rows do
    step_selection(steps)
    if selected().members and selected().key then
      break
    end
  end
  draw()
end

--- A value that equals the configured one removes the override.
---@param key string
---@param value boolean|number|nil
local function set(key, value)
  local current = current_theme()
  local override = { kind = "level", theme = current.name, name = key, configured = current.levels.configured[key] }
  theme.set_override(override)
  if value ~= nil and value ~= current.levels.values[key] then
    theme.set_override(vim.tbl_extend("error", override, { value = value }))
  end
end

--- Switches a row on at a level, with as few overrides as possible.
---@param row PlayerOne.MixerRow
---@param level number
local function switch_on(row, level)
  for _, override in ipairs(opened().muted_overrides[row.key] or {}) do
    overrides.set(override)
  end
  opened().muted_overrides[row.key] = nil
  set(row.key, nil)
  local before = rows.list(current_theme())[index_of(row.name)]
  if before.is_on and before.level == level then
    return
  elseif level == 1 then
    set(row.key, true)
  else
    set(row.key, level)
  end
end

--- A member's own override would keep it on in a group that is off, so those are removed until the group is on again.
---@param row PlayerOne.MixerRow
local function switch_off(row)
  opened().muted_levels[row.key], opened().muted_overrides[row.key] = row.level, {}
  for _, override in ipairs(overrides.list("level", current_theme().name)) do
    if row.members and current_theme().levels.group_of(override.name) == row.key then
      table.insert(opened().muted_overrides[row.key], override)
      overrides.set({ kind = "level", theme = override.theme, name = override.name })
    end
  end
  set(row.key, nil)
  if rows.list(current_theme())[opened().selected].is_on then
    set(row.key, false)
  end
end

--- For a row that is off, the level at which it was switched off.
---@param row PlayerOne.MixerRow
---@return number
local function level_of(row)
  if row.is_on then
    return row.level
  end
  return opened().muted_levels[row.key] or row.level
end

local function toggle()
  local row = selected()
  if row and row.is_on then
    switch_off(row)
    audition.stop()
    draw()
  elseif row then
    switch_on(row, level_of(row))
    draw()
    play()
  end
end

---@param value number
---@param step number
---@param most number
---@return number
local function stepped(value, step, most)
  return math.max(0, math.min(most, math.floor((value + step) * 100 + 0.5) / 100))
end

--- Changing the level of a row that is off also switches it on, so that the user hears the new level.
---@param row? PlayerOne.MixerRow
---@param step number
local function adjust(row, step)
  if not row then
    return
  elseif not row.key then
    return draw("this sound belongs to no group")
  end
  local level = level_of(row)
  switch_on(row, stepped(level, step, math.max(render.MAX_LEVEL, level)))
  draw()
  play()
end

local function adjust_row(step)
  adjust(selected(), step)
end

local function adjust_group(step)
  local row = selected()
  adjust(row and row.group or row, step)
end

local function adjust_volume(step)
  options.set("master_volume", stepped(options.current().master_volume, step, 1))
  draw()
  play()
end

local function reset()
  local row, name = selected(), current_theme().name
  if not row then
    return
  end
  for _, each in ipairs({ row, unpack(row.members or {}) }) do
    opened().muted_levels[each.key], opened().muted_overrides[each.key] = nil, nil
    overrides.set({ kind = "level", theme = name, name = each.key })
    for _, trigger in ipairs(each.sound and each.sound.triggers or {}) do
      overrides.set({ kind = "sound", theme = name, name = trigger })
    end
  end
  theme.refresh()
  draw("reset to your configuration")
  play()
end

---@param steps integer
local function switch_theme(steps)
  local names, at = theme.names(), steps > 0 and 0 or 1
  for i, name in ipairs(names) do
    if name == (opened().tried or current_theme().name) then
      at = i
    end
  end
  opened().tried = names[(at - 1 + steps) % #names + 1]
  opened().muted_levels, opened().muted_overrides = {}, {}
  local ok, err = theme.switch(opened().tried)
  draw(err)
  if ok and mixer then
    play()
  end
end

local function edit()
  local row = selected()
  if not row or not row.sound then
    return draw("choose a sound to edit")
  elseif not row.sound.entry.sound then
    return draw("this entry has only a callback, so there is no sound to edit")
  end
  opened().float:close()
  studio.open({ target = row.name }, function()
    M.open(row.name)
  end)
end

local function yank()
  local register = text.yank(export.text(current_theme()))
  draw(("yanked options for setup() to register %s"):format(register))
end

local function keep()
  local ok, message = overrides_store.keep()
  if not ok then
    report.error(message)
  end
  draw(message)
end

local function quit()
  opened().float:close()
end

---@type PlayerOne.FloatKey[]
local KEYS = {
  { "j <Down>", "Next sound", move, 1, legend = "move" },
  { "k <Up>", "Previous sound", move, -1, legend = "move" },
  { "<Tab>", "Next group", next_group, 1, legend = "next group" },
  { "<S-Tab>", "Previous group", next_group, -1 },
  { "<Space> <CR>", "Play", play, legend = "play" },
  { "x", "Switch on or off", toggle, legend = "on/off" },
  { "h <Left>", "Quieter", adjust_row, -LEVEL_STEP, legend = "level" },
  { "l <Right>", "Louder", adjust_row, LEVEL_STEP, legend = "level" },
  { "H", "Its group quieter", adjust_group, -LEVEL_STEP, legend = "its group" },
  { "L", "Its group louder", adjust_group, LEVEL_STEP, legend = "its group" },
  { "-", "Everything quieter", adjust_volume, -VOLUME_STEP, legend = "volume" },
  { "+ =", "Everything louder", adjust_volume, VOLUME_STEP, legend = "volume" },
  { "t", "Next theme", switch_theme, 1, legend = "theme" },
  { "T", "Previous theme", switch_theme, -1, legend = "theme" },
  { "e", "Edit in the studio", edit, legend = "edit" },
  { "r", "Reset to your configuration", reset, legend = "reset" },
  { "y", "Yank as Lua", yank, legend = "yank as Lua" },
  { "K", "Keep after you quit", keep, legend = "keep" },
  { "q <Esc>", "Close", quit, legend = "quit" },
}

--- The names of the rows that can be selected.
---@return string[]
function M.names()
  local names = {}
  if not theme.current() then
    return names
  end
  for _, row in ipairs(rows.list(current_theme())) do
    if row.key then
      table.insert(names, row.name)
    end
  end
  return names
end

---@param name? string the row to select; by default the sound that played last
function M.open(name)
  if name == "" then
    name = nil
  end
  if not theme.current() then
    return report.error('no theme is loaded; call require("player-one").setup()')
  end
  if name and not catalog.find(theme.current(), name) and not vim.tbl_contains(M.names(), name) then
    local cause = ("the theme has no sound or group %s"):format(report.show(name))
    return report.error(cause .. report.suggest(name, M.names()))
  end
  if mixer then
    vim.api.nvim_set_current_win(mixer.float.window)
    return draw(nil, name)
  end
  name = name or rows.last_played()
  local function on_close()
    mixer = nil
    theme.on_background_change(nil)
    audition.stop()
  end
  local function redraw()
    draw()
  end
  local float = Float.open({ name = "mixer", size = SIZE, redraw = redraw, on_close = on_close })
  if float then
    mixer = { float = float, rows = {}, selected = 1, keys = KEYS, muted_levels = {}, muted_overrides = {} }
    float:map(KEYS)
    theme.on_background_change(redraw)
    draw(nil, name)
  end
end

return M
