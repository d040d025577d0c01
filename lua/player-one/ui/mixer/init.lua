--- `:PlayerOne mixer`: opens its window, and handles the keys that change levels and switch sounds on or off.
local Float = require("player-one.ui.float")
local audition = require("player-one.ui.audition")
local catalog = require("player-one.theme.catalog")
local export = require("player-one.ui.mixer.export")
local mute = require("player-one.play.mute")
local options = require("player-one.base.options")
local overrides = require("player-one.theme.overrides")
local overrides_store = require("player-one.theme.overrides_store")
local render = require("player-one.ui.mixer.render")
local report = require("player-one.base.report")
local rows = require("player-one.ui.mixer.rows")
local studio = require("player-one.ui.studio")
local text = require("player-one.ui.text")
local theme = require("player-one.theme")

local M = {}

local LEVEL_STEP, VOLUME_STEP = 0.1, 0.05
local SIZE = { max_width = 78, max_height = 48 }

---@class PlayerOne.Mixer
---@field float PlayerOne.Float
---@field rows PlayerOne.MixerRow[]
---@field selected integer
---@field muted_levels table<string, number> the level that each row had when it was switched off, by its key
---@field muted_overrides table<string, PlayerOne.Override[]> the same for the overrides of a group's members
---@field tried? string the last theme that was switched to, even if it failed to load

---@type PlayerOne.Mixer?
local mixer

---@param name? string a row's name, or its signal or event
---@return integer?
local function index_of(name)
  for i, row in ipairs(mixer.rows) do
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
  local current, config = theme.current(), options.current()
  name = name or (mixer.rows[mixer.selected] or {}).name
  mixer.rows = rows.list(current)
  mixer.selected = index_of(name) or math.min(2, #mixer.rows)
  if #mixer.rows == 0 then
    message = message or "this theme has no sounds"
  end
  local view = { theme = current.name, volume = config.master_volume, silence = silence() }
  view.rows, view.selected, view.message = mixer.rows, mixer.selected, message or ""
  mixer.float:show(render.draw(view, Float.room(SIZE)))
end

---@return PlayerOne.MixerRow?
local function selected()
  return mixer.rows[mixer.selected]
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
    audition.play(row.sound.entry.sound, row.sound.entry, theme.current().levels:gain(row.sound.trigger))
  elseif row then
    draw("this entry has only a callback, so there is no sound to play")
  end
end

---@param steps integer
local function move(steps)
  if #mixer.rows == 0 then
    return
  end
  repeat
    mixer.selected = (mixer.selected - 1 + steps) % #mixer.rows + 1
  until selected().key
  draw()
end

---@param steps integer
local function next_group(steps)
  for _ = 1, #mixer.rows do
    mixer.selected = (mixer.selected - 1 + steps) % #mixer.rows + 1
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
  local current = theme.current()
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
  for _, override in ipairs(mixer.muted_overrides[row.key] or {}) do
    overrides.set(override)
  end
  mixer.muted_overrides[row.key] = nil
  set(row.key, nil)
  local before = rows.list(theme.current())[index_of(row.name)]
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
  mixer.muted_levels[row.key], mixer.muted_overrides[row.key] = row.level, {}
  for _, override in ipairs(overrides.list("level", theme.current().name)) do
    if row.members and theme.current().levels:group_of(override.name) == row.key then
      table.insert(mixer.muted_overrides[row.key], override)
      overrides.set({ kind = "level", theme = override.theme, name = override.name })
    end
  end
  set(row.key, nil)
  if rows.list(theme.current())[mixer.selected].is_on then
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
  return mixer.muted_levels[row.key] or row.level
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
  local row, name = selected(), theme.current().name
  if not row then
    return
  end
  for _, each in ipairs({ row, unpack(row.members or {}) }) do
    mixer.muted_levels[each.key], mixer.muted_overrides[each.key] = nil, nil
    overrides.set({ kind = "level", theme = name, name = each.key })
    for _, trigger in ipairs(each.sound and each.sound.triggers or {}) do
      overrides.set({ kind = "sound", theme = name, name = trigger })
    end
  end
  theme.set_override({ kind = "sound", theme = name, name = row.key })
  draw("reset to your configuration")
  play()
end

---@param steps integer
local function switch_theme(steps)
  local names, at = theme.names(), steps > 0 and 0 or 1
  for i, name in ipairs(names) do
    if name == (mixer.tried or theme.current().name) then
      at = i
    end
  end
  mixer.tried = names[(at - 1 + steps) % #names + 1]
  mixer.muted_levels, mixer.muted_overrides = {}, {}
  local ok, err = theme.switch(mixer.tried)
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
  mixer.float:close()
  studio.open({ target = row.name }, function()
    M.open(row.name)
  end)
end

local function yank()
  local register = text.yank(export.text(theme.current()))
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
  mixer.float:close()
end

---@type PlayerOne.FloatKey[]
local KEYS = {
  { "j <Down>", "Next sound", move, 1 },
  { "k <Up>", "Previous sound", move, -1 },
  { "<Tab>", "Next group", next_group, 1 },
  { "<S-Tab>", "Previous group", next_group, -1 },
  { "<Space> <CR>", "Play", play },
  { "x", "Switch on or off", toggle },
  { "h <Left>", "Quieter", adjust_row, -LEVEL_STEP },
  { "l <Right>", "Louder", adjust_row, LEVEL_STEP },
  { "H", "Its group quieter", adjust_group, -LEVEL_STEP },
  { "L", "Its group louder", adjust_group, LEVEL_STEP },
  { "-", "Everything quieter", adjust_volume, -VOLUME_STEP },
  { "+ =", "Everything louder", adjust_volume, VOLUME_STEP },
  { "t", "Next theme", switch_theme, 1 },
  { "T", "Previous theme", switch_theme, -1 },
  { "e", "Edit in the studio", edit },
  { "r", "Reset to your configuration", reset },
  { "y", "Yank as Lua", yank },
  { "K", "Keep after you quit", keep },
  { "q <Esc>", "Close", quit },
}

--- The names of the rows that can be selected.
---@return string[]
function M.names()
  local names = {}
  if not theme.current() then
    return names
  end
  for _, row in ipairs(rows.list(theme.current())) do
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
    mixer = { float = float, rows = {}, selected = 1, muted_levels = {}, muted_overrides = {} }
    float:map(KEYS)
    theme.on_background_change(redraw)
    draw(nil, name)
  end
end

return M
