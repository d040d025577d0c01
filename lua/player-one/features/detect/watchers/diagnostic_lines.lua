--- Detects `line_error` and `line_warning`. A diagnostic keeps its line number while the text is edited, but its sign
--- moves with the text. So each diagnostic gets an extmark, which moves like the sign.
local compat = require("player-one.base.compat")
local editor_state = require("player-one.action.editor_state")

local api = vim.api

local M = {}

--- Indexed by `vim.diagnostic.severity`.
local SIGNALS = { "line_error", "line_warning" }

--- The extmarks of one source's errors, or of its warnings, have a namespace of their own.
---@alias PlayerOne.DiagnosticMarks { source: integer, severity: integer }

--- For each buffer, its extmarks by their namespace.
---@type table<integer, table<integer, PlayerOne.DiagnosticMarks>>
local tracked = {}

---@param buffer integer
---@param is_outdated fun(marks: PlayerOne.DiagnosticMarks): boolean
local function clear_marks(buffer, is_outdated)
  for namespace, marks in pairs(tracked[buffer]) do
    if is_outdated(marks) then
      api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
      tracked[buffer][namespace] = nil
    end
  end
end

---@param buffer integer
---@param source integer
---@param severity integer
---@return integer
local function namespace_for(buffer, source, severity)
  for namespace, marks in pairs(tracked[buffer]) do
    if marks.source == source and marks.severity == severity then
      return namespace
    end
  end
  local namespace = api.nvim_create_namespace(("player-one-%s-%d"):format(SIGNALS[severity], source))
  tracked[buffer][namespace] = { source = source, severity = severity }
  return namespace
end

---@param buffer integer
---@param diagnostics { namespace: integer, severity: integer, lnum: integer }[]
local function add_marks(buffer, diagnostics)
  local last_row = api.nvim_buf_line_count(buffer) - 1
  for _, diagnostic in ipairs(diagnostics) do
    if SIGNALS[diagnostic.severity] then
      local namespace = namespace_for(buffer, diagnostic.namespace, diagnostic.severity)
      api.nvim_buf_set_extmark(buffer, namespace, math.max(0, math.min(diagnostic.lnum, last_row)), 0, {})
    end
  end
end

--- Diagnostics from other sources keep their extmarks.
---@param buffer integer
---@param published? table[] what one source has just published. Nil before 0.8
local function update_marks(buffer, published)
  if not tracked[buffer] then
    tracked[buffer], published = {}, nil
  end
  clear_marks(buffer, function(marks)
    if published and not published[1] then
      -- The event does not say which source has none left.
      return compat.count_diagnostics(buffer, marks.source, marks.severity) == 0
    end
    return not published or published[1].namespace == marks.source
  end)
  add_marks(buffer, published or vim.diagnostic.get(buffer, { severity = { min = #SIGNALS } }))
end

---@param buffer integer
local function forget(buffer)
  for namespace in pairs(tracked[buffer] or {}) do
    pcall(api.nvim_buf_clear_namespace, buffer, namespace, 0, -1)
  end
  tracked[buffer] = nil
end

---@param group integer
function M.start(group)
  for buffer in pairs(tracked) do
    forget(buffer)
  end
  api.nvim_create_autocmd("BufUnload", {
    group = group,
    desc = "Forget the buffer's diagnostics",
    callback = function(args)
      forget(args.buf)
    end,
  })
end

---@param args { buf: integer, data?: { diagnostics: table[] } }
function M.DiagnosticChanged(args)
  if not api.nvim_buf_is_loaded(args.buf) then
    return
  end
  update_marks(args.buf, args.data and args.data.diagnostics)
end

---@type PlayerOne.InferHook
function M.infer(action, now, inference)
  local before = action.before
  -- No diagnostic exists before the module is loaded, and loading it takes time.
  if not package.loaded["vim.diagnostic"] or not editor_state.arrived(before, now) then
    return
  elseif editor_state.edited(before, now) then
    return
  end
  if not tracked[now.buffer] then
    update_marks(now.buffer)
  end
  local worst = math.huge
  for namespace, marks in pairs(tracked[now.buffer]) do
    local is_marked = api.nvim_buf_get_extmarks(0, namespace, { now.row - 1, 0 }, { now.row - 1, -1 }, {})[1] ~= nil
    if is_marked and compat.diagnostics_enabled(now.buffer, marks.source) then
      worst = math.min(worst, marks.severity)
    end
  end
  if SIGNALS[worst] then
    inference.add(SIGNALS[worst])
  end
end

return M
