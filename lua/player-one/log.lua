--- The last lines that the plugin and its host had to say.
local M = {}

local MAX_LINES = 500
local MAX_LINE_BYTES = 1000

---@type string[]
M.lines = {}

---@param text string
function M.add(text)
  for line in text:gmatch("[^\r\n]+") do
    if #M.lines >= MAX_LINES then
      table.remove(M.lines, 1)
    end
    table.insert(M.lines, os.date("%H:%M:%S ") .. line:sub(1, MAX_LINE_BYTES))
  end
end

function M.open()
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, #M.lines > 0 and M.lines or { "The log is empty." })
  vim.bo[buffer].bufhidden = "wipe"
  vim.bo[buffer].modifiable = false
  vim.cmd("botright sbuffer " .. buffer)
  vim.api.nvim_win_set_cursor(0, { math.max(1, #M.lines), 0 })
  vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = buffer, desc = "Close the log" })
end

return M
