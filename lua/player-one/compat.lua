--- All that differs between versions and builds of Neovim.
local M = {}

M.uv = vim.uv or vim.loop

---@return table<"start"|"ok"|"info"|"warn"|"error", fun(message: string, advice?: string)>
function M.health()
  local health = vim.health or require("health")
  local reporters = {}
  for _, name in ipairs({ "start", "ok", "info", "warn", "error" }) do
    reporters[name] = health[name] or health["report_" .. name]
  end
  return reporters
end

--- No API tells whether `:normal` or `:global` is running. Most builds export the counters, and LuaJIT can read them.
---@return { ex_normal_busy: integer, global_busy: integer, reg_executing: integer }?
function M.counters()
  local ok, counters = pcall(function()
    local ffi = require("ffi")
    ffi.cdef("extern int ex_normal_busy; extern int global_busy; extern int reg_executing;")
    return ffi.C.ex_normal_busy + ffi.C.global_busy + ffi.C.reg_executing and ffi.C
  end)
  return ok and counters or nil
end

--- Whether the completion that has just ended was accepted, as opposed to typed over.
---@param key string the last key
---@return boolean
function M.completion_accepted(key)
  local reason = vim.v.event.reason
  return reason == "accept" or (reason == nil and key == "\25")
end

---@param title string
---@return table fields for `nvim_open_win`
function M.window_title(title)
  return vim.fn.has("nvim-0.9") == 1 and { title = title, title_pos = "center" } or {}
end

---@param window integer
---@param name string
---@param value any
function M.set_window_option(window, name, value)
  vim.api.nvim_win_call(window, function()
    vim.opt_local[name] = value
  end)
end

return M
