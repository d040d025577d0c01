--- Lays out the mixer's window as lines of highlighted text.
local text = require("player-one.features.ui.text")

local M = {}

--- The level at the right end of a slider.
M.MAX_LEVEL = 2

local LABEL_WIDTH, LEVEL_WIDTH, NAME_WIDTH = 28, 6, 19
--- A narrower window leaves out the names.
local MIN_WIDTH_FOR_NAMES = 70

---@class PlayerOne.MixerView
---@field theme string
---@field volume number
---@field silence? string shown in place of the volume, such as "muted"
---@field rows PlayerOne.MixerRow[]
---@field selected integer
---@field message string
---@field keys PlayerOne.FloatKey[]

--- Puts text on one line, and cuts or pads it to a width.
---@param line string
---@param width integer
---@return string
local function fit(line, width)
  line = vim.fn.strcharpart((line:gsub("%c", " ")), 0, math.max(0, width))
  while line ~= "" and vim.fn.strdisplaywidth(line) > width do
    line = vim.fn.strcharpart(line, 0, vim.fn.strchars(line) - 1)
  end
  return line .. (" "):rep(width - vim.fn.strdisplaywidth(line))
end

--- Such as `{ "j/k", "move" }`.
---@param keys PlayerOne.FloatKey[]
---@return string[][]
local function legend_items(keys)
  local items = {}
  for _, key in ipairs(keys) do
    local name, last = key[1]:match("^<?([^%s>]+)"), items[#items]
    if last and last[2] == key.legend then
      last[1] = last[1] .. "/" .. name
    elseif key.legend then
      table.insert(items, { name, key.legend })
    end
  end
  return items
end

---@param keys PlayerOne.FloatKey[]
---@param width integer
---@return PlayerOne.Line[]
local function legend(keys, width)
  local lines, used = { {} }, 0
  for _, item in ipairs(legend_items(keys)) do
    local name, meaning = " " .. item[1], " " .. item[2]
    if used > 0 and used + #name + #meaning > width then
      lines[#lines + 1], used = {}, 0
    end
    vim.list_extend(lines[#lines], { { name, "Special" }, { meaning .. " ", "Comment" } })
    used = used + #name + #meaning + 1
  end
  return lines
end

---@param position number from 0 to 1
---@param width integer
---@param highlight string
---@return PlayerOne.Line
local function slider(position, width, highlight)
  local filled = math.floor(position * (width - 1) + 0.5)
  local bar, knob, rest = "━", "●", "─"
  if text.ambiguous_is_wide() then
    bar, knob, rest = "=", "O", "-"
  end
  return { { bar:rep(filled) .. knob, highlight }, { rest:rep(width - 1 - filled), "Comment" } }
end

--- The first of the rows to show, so that the selected one is near the middle.
---@param selected integer
---@param count integer
---@param shown integer
---@return integer
local function first_shown(selected, count, shown)
  return math.max(1, math.min(selected - math.floor(shown / 2), count - shown + 1))
end

---@param level number
---@return string
local function percent(level)
  return ("%d%%"):format(level * 100 + 0.5)
end

---@param row PlayerOne.MixerRow
---@param width integer
---@param is_selected boolean
---@return PlayerOne.Line
local function line_of(row, width, is_selected)
  local name_width = width >= MIN_WIDTH_FOR_NAMES and NAME_WIDTH or 0
  local label_width = math.min(LABEL_WIDTH, math.floor(width * 0.6))
  local label = (is_selected and ">" or " ") .. (row.sound and "  " or "") .. row.label
  local label_highlight, slider_highlight = nil, "Statement"
  if is_selected then
    label_highlight, slider_highlight = "PmenuSel", "Special"
  elseif row.members then
    label_highlight = "Title"
  elseif not row.is_on then
    label_highlight = "Comment"
  end
  local line = { { fit(label, label_width), label_highlight }, { " " } }
  if not row.key then
    return line
  end
  local track = math.max(2, width - label_width - LEVEL_WIDTH - name_width - 2)
  local level, level_highlight = percent(row.level), "Number"
  if not row.is_on then
    level, level_highlight, slider_highlight = "off", "Comment", "Comment"
  end
  vim.list_extend(line, slider(math.min(1, row.level / M.MAX_LEVEL), track, slider_highlight))
  table.insert(line, { ("%" .. LEVEL_WIDTH .. "s"):format(level), level_highlight })
  table.insert(line, { fit("  " .. row.name, name_width), "Comment" })
  return line
end

--- If not all rows fit, those around the selected one are shown.
---@param view PlayerOne.MixerView
---@param width integer
---@param height integer
---@return PlayerOne.Line[] lines, integer cursor_row, integer cursor_chunk
function M.draw(view, width, height)
  local rows, keys = view.rows, legend(view.keys, width)
  local shown = math.min(#rows, math.max(1, height - #keys - 2))
  local first = first_shown(view.selected, #rows, shown)
  local head = {
    { " Theme " },
    { fit(view.theme, math.min(vim.fn.strdisplaywidth(view.theme), width - 22)), "Title" },
    { "   Volume " },
    { view.silence or percent(view.volume), "Number" },
  }
  for _, hidden in ipairs({ { first - 1, "above" }, { #rows - first - shown + 1, "below" } }) do
    if hidden[1] > 0 then
      table.insert(head, { ("   %d more %s"):format(hidden[1], hidden[2]), "Comment" })
    end
  end
  local lines = { head }
  for i = first, first + shown - 1 do
    table.insert(lines, line_of(rows[i], width, i == view.selected))
  end
  table.insert(lines, { { fit(" " .. view.message, width), "MoreMsg" } })
  return vim.list_extend(lines, keys), view.selected - first + 2, 1
end

return M
