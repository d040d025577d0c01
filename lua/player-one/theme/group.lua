--- The autocmd group PlayerOne, which users may clear in whole or in part.
local api = vim.api

local M = {}

local NAME = "PlayerOne"

--- Empties the group. It exists even while the plugin is disabled, for configurations that name it.
function M.clear()
  api.nvim_create_augroup(NAME, { clear = true })
end

--- Brings the group back if the user has deleted it.
function M.ensure()
  api.nvim_create_augroup(NAME, { clear = false })
end

---@param events string[]
function M.clear_events(events)
  for _, event in ipairs(events) do
    api.nvim_clear_autocmds({ group = NAME, event = event })
  end
end

---@param event string
---@return boolean
function M.has(event)
  return vim.fn.exists("#" .. NAME .. "#" .. event) == 1
end

---@param binding PlayerOne.Binding
---@param callback fun(args: table)
---@return integer? id nil if Neovim refuses the event or the pattern
function M.add(binding, callback)
  local spec = { group = NAME, pattern = binding.pattern, desc = "Play the theme's sound", callback = callback }
  local id
  local function create()
    id = api.nvim_create_autocmd(binding.event, spec)
  end
  if binding.pattern then
    -- Outside of such a call, Neovim prints its own error for a bad pattern, which `pcall` does not catch.
    pcall(api.nvim_buf_call, 0, create)
  else
    pcall(create)
  end
  return id
end

return M
