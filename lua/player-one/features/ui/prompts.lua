--- The studio's prompts. The theme is silent while one is open, in whatever window `vim.ui.input` uses.
local log = require("player-one.base.log")
local quiet = require("player-one.theme.quiet")

local M = {}

--- The theme stays silent for this long afterwards, so that the key that answers is silent too.
local RESUME_AFTER_MS = 100

--- Increases with each prompt and each `cancel`, so that late callbacks can be ignored.
local generation = 0

---@return integer
local function begin()
  generation = generation + 1
  quiet.suspend(true)
  return generation
end

local function resume_theme()
  local current = generation
  vim.defer_fn(function()
    if generation == current then
      quiet.suspend(false)
    end
  end, RESUME_AFTER_MS)
end

--- Calls `on_answer`, unless the answer is empty or the prompt has been cancelled.
---@param opts table for `vim.ui.input`
---@param on_answer fun(text: string)
function M.input(opts, on_answer)
  local current = begin()
  local ok, err = pcall(vim.ui.input, opts, function(text)
    resume_theme()
    if generation == current and text and vim.trim(text) ~= "" then
      on_answer(vim.trim(text))
    end
  end)
  if not ok then
    resume_theme()
    log.add("the studio's prompt failed: " .. tostring(err))
  end
end

---@param question string
---@return boolean
function M.confirm(question)
  begin()
  local ok, choice = pcall(vim.fn.confirm, question, "&Yes\n&No", 2)
  resume_theme()
  return ok and choice == 1
end

--- Ignores the answer to a prompt that is still open, and lets the theme play again.
function M.cancel()
  generation = generation + 1
  quiet.suspend(false)
end

return M
