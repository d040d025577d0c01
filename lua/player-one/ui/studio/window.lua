--- The studio's floating window.
local compat = require("player-one.base.compat")

local api = vim.api

local M = {}

local MAX_WIDTH, MAX_HEIGHT = 100, 26
local HIGHLIGHTS = api.nvim_create_namespace("player-one-studio")

--- The room for text that the editor has now.
---@return integer width, integer height
function M.room()
  return math.max(8, math.min(MAX_WIDTH, vim.o.columns - 2)),
    math.max(1, math.min(MAX_HEIGHT, vim.o.lines - vim.o.cmdheight - 3))
end

---@param height integer
---@return table
local function placement(height)
  local width = M.room()
  return vim.tbl_extend("error", compat.window_title(" player-one studio "), {
    relative = "editor",
    width = width,
    height = height,
    row = math.max(0, math.floor((vim.o.lines - vim.o.cmdheight - height - 3) / 2)),
    col = math.max(0, math.floor((vim.o.columns - width - 2) / 2)),
    border = vim.fn.strdisplaywidth("─") > 1 and { "+", "-", "+", "|" } or "rounded",
    style = "minimal",
  })
end

---@param on_resize fun()
---@param on_close fun()
---@return integer window, integer buffer
function M.open(on_resize, on_close)
  local buffer = api.nvim_create_buf(false, true)
  local window = api.nvim_open_win(buffer, true, placement(1))
  vim.bo[buffer].bufhidden, vim.bo[buffer].undolevels = "wipe", -1
  vim.bo[buffer].filetype = "player-one-studio"
  -- The theme's sounds would mask the one being made.
  vim.b[buffer].player_one = false
  compat.set_window_option(window, "wrap", false)
  local group = api.nvim_create_augroup("PlayerOneStudio", { clear = true })
  api.nvim_create_autocmd("VimResized", { group = group, desc = "Fit the studio", callback = on_resize })
  api.nvim_create_autocmd("BufWipeout", {
    group = group,
    buffer = buffer,
    desc = "Close the studio",
    callback = function()
      on_close()
      vim.schedule(function()
        pcall(api.nvim_win_close, window, true)
        if #api.nvim_get_autocmds({ group = group, event = "BufWipeout" }) == 0 then
          api.nvim_del_augroup_by_id(group)
        end
      end)
    end,
  })
  return window, buffer
end

---@param window integer
---@param lines PlayerOne.Line[]
---@param cursor_row integer
---@param cursor_piece integer
function M.show(window, lines, cursor_row, cursor_piece)
  local buffer, texts, marks, cursor = api.nvim_win_get_buf(window), {}, {}, 0
  for row, line in ipairs(lines) do
    texts[row] = ""
    for i, piece in ipairs(line) do
      if row == cursor_row and i == cursor_piece then
        cursor = #texts[row]
      end
      if piece[2] then
        table.insert(marks, { row - 1, #texts[row], #texts[row] + #piece[1], piece[2] })
      end
      texts[row] = texts[row] .. piece[1]
    end
  end
  vim.bo[buffer].modifiable = true
  api.nvim_buf_set_lines(buffer, 0, -1, false, texts)
  vim.bo[buffer].modifiable = false
  api.nvim_buf_clear_namespace(buffer, HIGHLIGHTS, 0, -1)
  for _, mark in ipairs(marks) do
    api.nvim_buf_set_extmark(buffer, HIGHLIGHTS, mark[1], mark[2], { end_col = mark[3], hl_group = mark[4] })
  end
  api.nvim_win_set_config(window, placement(math.min(#lines, select(2, M.room()))))
  api.nvim_win_call(window, function()
    vim.fn.winrestview({ topline = 1, leftcol = 0, lnum = cursor_row, col = cursor })
  end)
end

return M
