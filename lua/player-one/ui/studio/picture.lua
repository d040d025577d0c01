--- Lays the studio out as lines of text.
local M = {}

local LABEL_WIDTH, VALUE_WIDTH = 12, 13
local TWO_COLUMNS_FROM = 70
local KEYS = {
  "j/k move",
  "h/l adjust",
  "H/L by 10",
  "i type",
  "Space play",
  "1-9 presets",
  "r random",
  "m mutate",
  "u undo",
  "p paste",
  "y Lua",
  "J JSON",
  "U link",
  "w WAV",
  "s save",
  "Tab column",
  "q quit",
}
--- The dots of a braille cell, from the top, in its left and right half.
local DOTS = { { 1, 2, 4, 64 }, { 8, 16, 32, 128 } }

---@alias PlayerOne.Line { [1]: string, [2]: string? }[] pieces of text, each with its highlight group

---@param text string
---@param width integer
---@return string
local function fit(text, width)
  text = vim.fn.strcharpart(text, 0, width)
  return text .. (" "):rep(width - vim.fn.strdisplaywidth(text))
end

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

---@param width integer
---@return PlayerOne.Line[]
local function legend(width)
  local lines, used = { {} }, 0
  for _, item in ipairs(KEYS) do
    if used + #item + 2 > width then
      lines[#lines + 1], used = {}, 0
    end
    local key, meaning = item:match("^(%S+)(.*)$")
    vim.list_extend(lines[#lines], { { " " .. key, "Special" }, { meaning .. " ", "Comment" } })
    used = used + #item + 2
  end
  return lines
end

---@param row { label: string, position: number, text: string }
---@param width integer
---@param selected boolean
---@return PlayerOne.Line
local function slider(row, width, selected)
  local track = math.max(2, width - LABEL_WIDTH - VALUE_WIDTH - 2)
  local filled = math.floor(row.position * (track - 1) + 0.5)
  local plain = vim.fn.strdisplaywidth("─") > 1
  return {
    { (selected and ">" or " ") .. fit(row.label, LABEL_WIDTH), selected and "PmenuSel" or nil },
    { (plain and "=" or "━"):rep(filled) .. (plain and "O" or "●"), selected and "Special" or "Statement" },
    { (plain and "-" or "─"):rep(track - 1 - filled), "Comment" },
    { " " .. fit(row.text, VALUE_WIDTH), row.text == "off" and "Comment" or "Number" },
  }
end

---@param width integer
---@return integer
function M.columns(width)
  return width >= TWO_COLUMNS_FROM and 2 or 1
end

--- If not all sliders fit, those around the selected one are shown.
---@param view { rows: table[], outline: number[][], duration: number, peak: number }
---@param selected integer
---@param note string
---@param width integer
---@param height integer
---@return PlayerOne.Line[] lines, integer cursor_row, integer cursor_piece
function M.draw(view, selected, note, width, height)
  local columns, keys = M.columns(width), legend(width)
  local per_column = math.ceil(#view.rows / columns)
  local room = height - #keys - 1
  local wave_height = 0
  if room >= 6 then
    wave_height = math.max(2, math.min(8, room - per_column))
  end
  local lines = waveform(view.outline, wave_height)
  local facts = (" %.2f s, peak %.0f%%  "):format(view.duration, view.peak * 100)
  table.insert(lines, { { facts, "Title" }, { fit(note, math.max(0, width - #facts)), "MoreMsg" } })
  local shown = math.max(1, math.min(per_column, height - #keys - #lines))
  local row = (selected - 1) % per_column + 1
  local first = math.max(1, math.min(row - math.floor(shown / 2), per_column - shown + 1))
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
