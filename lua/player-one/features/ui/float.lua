--- The floating window of the studio and the mixer: opens and centres it, maps its keys, and draws highlighted lines.
local compat = require("player-one.base.compat")
local report = require("player-one.base.report")
local text = require("player-one.features.ui.text")

local api = vim.api

local HIGHLIGHTS = api.nvim_create_namespace("player-one-float")

---@alias PlayerOne.FloatSize { max_width: integer, max_height: integer }

---@class PlayerOne.FloatSpec
---@field name string
---@field size PlayerOne.FloatSize
---@field redraw fun() called when the editor is resized, or the window is entered again
---@field on_close fun()

---@class PlayerOne.Float
---@field window integer
---@field private buffer integer
---@field private spec PlayerOne.FloatSpec
local Float = {}
Float.__index = Float

--- The largest size that fits in the editor now.
---@param size PlayerOne.FloatSize
---@return integer width, integer height
function Float.room(size)
  local width = math.min(size.max_width, vim.o.columns - 2)
  local height = math.min(size.max_height, vim.o.lines - vim.o.cmdheight - 3)
  return math.max(8, width), math.max(1, height)
end

---@private
---@param height integer
---@return table
function Float:placement(height)
  local width = Float.room(self.spec.size)
  return vim.tbl_extend("error", compat.window_title((" player-one %s "):format(self.spec.name)), {
    relative = "editor",
    width = width,
    height = height,
    row = math.max(0, math.floor((vim.o.lines - vim.o.cmdheight - height - 3) / 2)),
    col = math.max(0, math.floor((vim.o.columns - width - 2) / 2)),
    border = text.ambiguous_is_wide() and { "+", "-", "+", "|" } or "rounded",
    style = "minimal",
  })
end

---@private
function Float:create_autocmds()
  local spec, buffer = self.spec, self.buffer
  local group = api.nvim_create_augroup("PlayerOne" .. spec.name:gsub("^.", string.upper), { clear = true })
  api.nvim_create_autocmd("VimResized", { group = group, desc = "Fit the window", callback = spec.redraw })
  api.nvim_create_autocmd("WinEnter", { group = group, buffer = buffer, desc = "Redraw", callback = spec.redraw })
  api.nvim_create_autocmd("BufWipeout", {
    group = group,
    buffer = buffer,
    desc = "Close the window",
    callback = function()
      spec.on_close()
      vim.schedule(function()
        pcall(api.nvim_win_close, self.window, true)
        local exists, others = pcall(api.nvim_get_autocmds, { group = group, event = "BufWipeout" })
        if exists and #others == 0 then
          api.nvim_del_augroup_by_id(group)
        end
      end)
    end,
  })
end

--- Returns nil in the command-line window, from which no other window can be entered.
---@param spec PlayerOne.FloatSpec
---@return PlayerOne.Float?
function Float.open(spec)
  if vim.fn.getcmdwintype() ~= "" then
    report.error(("close the command-line window to open the %s"):format(spec.name))
    return nil
  end
  local buffer = api.nvim_create_buf(false, true)
  local self = setmetatable({ spec = spec, buffer = buffer }, Float)
  self.window = api.nvim_open_win(buffer, true, self:placement(1))
  vim.bo[buffer].bufhidden, vim.bo[buffer].undolevels = "wipe", -1
  vim.bo[buffer].modeline = false
  vim.bo[buffer].filetype = "player-one-" .. spec.name
  -- The theme's sounds would mask the sound that is being auditioned.
  vim.b[buffer].player_one_window = true
  compat.set_window_option(self.window, "wrap", false)
  -- Older colour schemes give floats the menu's background, on which their other colours cannot be read.
  compat.set_window_option(self.window, "winhighlight", "NormalFloat:Normal,FloatBorder:Comment")
  vim.cmd("stopinsert")
  self:create_autocmds()
  return self
end

--- Keys separated by spaces, a description, a function, and its argument. Neighbours with the same `legend` share it.
---@alias PlayerOne.FloatKey { [1]: string, [2]: string, [3]: function, [4]: any, legend?: string }

---@param keys PlayerOne.FloatKey[]
function Float:map(keys)
  for _, key in ipairs(keys) do
    for lhs in key[1]:gmatch("%S+") do
      vim.keymap.set("n", lhs, function()
        key[3](key[4])
      end, { buffer = self.buffer, nowait = true, desc = key[2] })
    end
  end
end

---@param lines PlayerOne.Line[]
---@param cursor_row integer from 1
---@param cursor_chunk integer the chunk of that line at which the cursor is put, from 1
function Float:show(lines, cursor_row, cursor_chunk)
  local buffer, texts, marks, cursor = self.buffer, {}, {}, 0
  for row, line in ipairs(lines) do
    texts[row] = ""
    for i, chunk in ipairs(line) do
      if row == cursor_row and i == cursor_chunk then
        cursor = #texts[row]
      end
      if chunk[2] then
        table.insert(marks, { row - 1, #texts[row], #texts[row] + #chunk[1], chunk[2] })
      end
      texts[row] = texts[row] .. chunk[1]
    end
  end
  vim.bo[buffer].modifiable = true
  api.nvim_buf_set_lines(buffer, 0, -1, false, texts)
  vim.bo[buffer].modifiable = false
  api.nvim_buf_clear_namespace(buffer, HIGHLIGHTS, 0, -1)
  for _, mark in ipairs(marks) do
    api.nvim_buf_set_extmark(buffer, HIGHLIGHTS, mark[1], mark[2], { end_col = mark[3], hl_group = mark[4] })
  end
  local _, height = Float.room(self.spec.size)
  api.nvim_win_set_config(self.window, self:placement(math.min(#lines, height)))
  api.nvim_win_call(self.window, function()
    vim.fn.winrestview({ topline = 1, leftcol = 0, lnum = cursor_row, col = cursor })
  end)
end

function Float:close()
  api.nvim_win_close(self.window, true)
end

return Float
