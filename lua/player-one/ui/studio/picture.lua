--- Lays the studio out as lines of text.
local text = require("player-one.ui.text")

local M = {}

local LABEL_WIDTH, VALUE_WIDTH = 12, 13
local TWO_COLUMNS_FROM = 70
-- stylua: ignore
local KEYS = {
  "j/k move", "h/l adjust", "H/L by 10", "i type", "Space play", "1-9 presets", "r random", "m mutate", "u undo",
  "p paste", "y Lua", "J JSON", "U link", "w WAV", "s save", "Tab column", "q quit",
}
--- The dots of a braille cell, from the top, in its left and right half.
local DOTS = { { 1, 2, 4, 64 }, { 8, 16, 32, 128 } }

--- All that the studio shows.
---@class PlayerOne.StudioScene
---@field view { rows: table[], outline: number[][], duration: number, peak: number }
---@field selected integer
---@field message string
---@field note integer
---@field note_count integer
---@field is_whole boolean the note is all of the sound
---@field target? string the theme's sound that it stands for

---@param outline number[][] two columns for each cell
---@param height integer
---@return PlayerOne.Line[]
local function waveform(outline, height)
  local lines, dots = {}, height * 4
  for row = 0, height - 1 do
    local cells = {}
    for cell = 1, #outline / 2 do
      local code = 0x2800
      for half = 1, 2 do
        local low, high = unpack(outline[2 * cell - 2 + half])
        local top, bottom = math.floor((1 - high) / 2 * (dots - 1) + 0.5), math.floor((1 - low) / 2 * (dots - 1) + 0.5)
        for dot = 1, 4 do
          local y = row * 4 + dot - 1
          if y >= top and y <= bottom then
            code = code + DOTS[half][dot]
          end
        end
      end
      cells[cell] = vim.fn.nr2char(code)
    end
    lines[#lines + 1] = { { " " }, { table.concat(cells), "Function" } }
  end
  return lines
end

---@param scene PlayerOne.StudioScene
---@return string[]
local function keys_of(scene)
  local keys = {}
  if scene.target then
    table.insert(keys, "a apply to " .. scene.target)
  end
  if not scene.is_whole then
    vim.list_extend(keys, { "n/N next/previous note", "o only this note" })
  end
  return vim.list_extend(keys, KEYS)
end

---@param row { label: string, position: number, text: string }
---@param width integer
---@param selected boolean
---@return PlayerOne.Line
local function slider(row, width, selected)
  local track = math.max(2, width - LABEL_WIDTH - VALUE_WIDTH - 2)
  local mark, label_colour, slider_colour = " ", nil, "Statement"
  if selected then
    mark, label_colour, slider_colour = ">", "PmenuSel", "Special"
  end
  local line = { { mark .. text.fit(row.label, LABEL_WIDTH), label_colour } }
  vim.list_extend(line, text.slider(row.position, track, slider_colour))
  table.insert(line, { " " .. text.fit(row.text, VALUE_WIDTH), row.text == "off" and "Comment" or "Number" })
  return line
end

--- If not all sliders fit, those around the selected one are shown.
---@param scene PlayerOne.StudioScene
---@param width integer
---@param height integer
---@return PlayerOne.Line[] lines, integer cursor_row, integer cursor_piece
function M.draw(scene, width, height)
  local view, selected = scene.view, scene.selected
  local columns, keys = width >= TWO_COLUMNS_FROM and 2 or 1, text.legend(keys_of(scene), width)
  local per_column = math.ceil(#view.rows / columns)
  local room = height - #keys - 1
  local wave_height = 0
  if room >= 6 then
    wave_height = math.max(2, math.min(8, room - per_column))
  end
  local lines = waveform(view.outline, wave_height)
  local facts = (" %.2f s, peak %.0f%%  "):format(view.duration, view.peak * 100)
  if not scene.is_whole then
    facts = (" Note %d of %d:%s"):format(scene.note, scene.note_count, facts)
  end
  table.insert(lines, { { facts, "Title" }, { text.fit(scene.message, width - #facts), "MoreMsg" } })
  local shown = math.max(1, math.min(per_column, height - #keys - #lines))
  local row = (selected - 1) % per_column + 1
  local first = text.first_shown(row, per_column, shown)
  local cursor_row = #lines + row - first + 1
  for i = first, first + shown - 1 do
    local line = {}
    for index = i, #view.rows, per_column do
      vim.list_extend(line, slider(view.rows[index], math.floor(width / columns), index == selected))
    end
    lines[#lines + 1] = line
  end
  return vim.list_extend(lines, keys), cursor_row, selected > per_column and 5 or 1
end

return M
