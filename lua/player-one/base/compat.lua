--- Everything that differs between versions and builds of Neovim.
local M = {}

M.uv = vim.uv or vim.loop

--- Whether `vim.on_key` reports the typed keys. The same release added `SafeState` and `state()`.
M.REPORTS_TYPED_KEYS = vim.fn.has("nvim-0.10") == 1

--- Whether escape sequences from terminal programs fire the `TermRequest` autocmd.
M.HAS_TERM_REQUEST = vim.fn.exists("##TermRequest") == 1

--- The reporting functions of `:checkhealth`, which older versions name `report_ok` and so on.
---@return table<"start"|"ok"|"info"|"warn"|"error", fun(message: string, advice?: string)>
function M.health()
  local health = vim.health or require("health")
  local reporters = {}
  for _, name in ipairs({ "start", "ok", "info", "warn", "error" }) do
    reporters[name] = health[name] or health["report_" .. name]
  end
  return reporters
end

--- Global variables of Neovim's C code. Each is nil if this build does not export it.
---@class PlayerOne.Counters
---@field ex_normal_busy? integer above 0 during `:normal`
---@field global_busy? integer above 0 during `:global`
---@field reg_executing? integer the register of the running macro, or 0
---@field maptick? integer increases with every typed key
---@field no_mapping? integer above 0 while a command or a script waits for a key
---@field autocmd_match? integer an address that differs for each of the events whose autocmds are running
---@field got_int? integer set while CTRL-C is handled. A call to `vim.fn` would then throw and clear it

local COUNTER_TYPES = {
  ex_normal_busy = "int",
  global_busy = "int",
  reg_executing = "int",
  maptick = "int",
  no_mapping = "int",
  autocmd_match = "intptr_t",
  got_int = "unsigned char",
}

--- Throws if this build has no LuaJIT, or does not export the variable.
---@param name string
---@return table<string, integer> globals
local function declare_counter(name)
  local ffi = require("ffi")
  ffi.cdef(("extern %s %s;"):format(COUNTER_TYPES[name], name))
  assert(ffi.C[name])
  return ffi.C
end

--- For each variable that can be read, the namespace that has it.
local exported = {}
for name in pairs(COUNTER_TYPES) do
  local ok, globals = pcall(declare_counter, name)
  if ok then
    exported[name] = globals
  end
end

--- No API says whether `:normal` or `:global` is running, but most builds export these variables for LuaJIT to read.
---@type PlayerOne.Counters
M.counters = setmetatable({}, {
  __index = function(_, name)
    return exported[name] and exported[name][name]
  end,
})

--- Whether a counter is above 0. False if this build does not export it.
---@param name string a field of `PlayerOne.Counters`
---@return boolean
function M.is_counter_set(name)
  return (M.counters[name] or 0) ~= 0
end

--- Whether the editor is in the middle of a mapping or an autocmd.
---@return boolean
function M.is_busy()
  if M.REPORTS_TYPED_KEYS then
    return vim.fn.state("mx") ~= ""
  end
  return vim.fn.expand("<abuf>") ~= ""
end

--- Whether Neovim is repeating a key for another cursor. This is for 0.13, on which it has not been run.
---@return boolean
function M.is_cascading()
  return vim.v["cascading"] == true
end

--- Whether more keys are waiting behind the one that is being handled. Always false before 0.10.
---@return boolean
function M.has_typeahead()
  return M.REPORTS_TYPED_KEYS and vim.fn.state("m") ~= ""
end

--- Whether messages have scrolled the screen, which leads to a hit-enter prompt.
---@param after_output boolean whether a command has just printed something. Before 0.10, this is the best guess
---@return boolean
function M.is_prompt_pending(after_output)
  if M.REPORTS_TYPED_KEYS then
    return vim.fn.state("s") ~= ""
  end
  return after_output
end

--- Always true before 0.9, which has no way to ask.
---@param buffer integer
---@param namespace integer
---@return boolean
function M.diagnostics_enabled(buffer, namespace)
  if vim.diagnostic.is_enabled then
    return vim.diagnostic.is_enabled({ bufnr = buffer, ns_id = namespace })
  elseif vim.diagnostic.is_disabled then
    return not vim.diagnostic.is_disabled(buffer, namespace)
  end
  return true
end

--- Before 0.10 the diagnostics are listed to be counted, which takes longer.
---@param buffer integer
---@param namespace integer
---@param severity integer
---@return integer
function M.count_diagnostics(buffer, namespace, severity)
  local filter = { namespace = namespace, severity = severity }
  if vim.diagnostic.count then
    return vim.diagnostic.count(buffer, filter)[severity] or 0
  end
  return #vim.diagnostic.get(buffer, filter)
end

local NAMED_KEYS = [[Space CR Esc Tab S-Tab BS Del Insert Home End PageUp PageDown Up Down Left Right kEnter
  S-Up S-Down S-Left S-Right C-Left C-Right F1 F2 F3 F4 F5 F6 F7 F8 F9 F10 F11 F12 LeftMouse RightMouse MiddleMouse]]

--- A replacement for `keytrans()` before 0.8. It knows the common keys.
---@param keys string
---@return string
local function translate(keys)
  local names = {}
  for name in NAMED_KEYS:gmatch("%S+") do
    names[vim.api.nvim_replace_termcodes("<" .. name .. ">", true, true, true)] = "<" .. name .. ">"
  end
  local without_special = keys:gsub("\128..", function(key)
    return names[key] or "<?>"
  end)
  return (
    without_special:gsub("[\1-\32]", function(key)
      return names[key] or ("<C-%c>"):format(key:byte() + 64)
    end)
  )
end

--- Translates key codes to names such as `<CR>`.
---@param keys string
---@return string
function M.key_names(keys)
  if vim.fn.exists("*keytrans") == 1 then
    return vim.fn.keytrans(keys)
  end
  return translate(keys)
end

---@param title string
---@return table config the title's fields for `nvim_open_win`. Empty before 0.9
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

--- Unlike `vim.env`, this is safe in a fast event, and gives nil for an empty variable on every version.
---@param name string
---@return string?
function M.getenv(name)
  local value = M.uv.os_getenv(name)
  return value ~= "" and value or nil
end

return M
