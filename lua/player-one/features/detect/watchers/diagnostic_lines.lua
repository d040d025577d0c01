--- Detects `line_error` and `line_warning`. A diagnostic keeps its line number while the text is edited, but its sign
--- moves with the text. So each diagnostic gets an extmark, which moves like the sign.
local compat = require("player-one.base.compat")
local editor_state = require("player-one.action.editor_state")

local api = vim.api

local M = {}

--- Indexed by `vim.diagnostic.severity`.
local SIGNALS = { "line_error", "line_warning" }

--- The namespaces of the extmarks, by source and then by severity.
---@type table<integer, integer[]>
local namespaces = {}
--- The buffers whose extmarks are up to date.
---@type table<integer, boolean>
local is_marked = {}

---@param source integer
---@param severity integer
---@return integer
local function namespace_of(source, severity)
  namespaces[source] = namespaces[source] or { api.nvim_create_namespace(""), api.nvim_create_namespace("") }
  return namespaces[source][severity]
end

---@param buffer integer
---@param diagnostics { namespace: integer, severity: integer, lnum: integer }[]
local function add_marks(buffer, diagnostics)
  local last_row = api.nvim_buf_line_count(buffer) - 1
  for _, diagnostic in ipairs(diagnostics) do
    if SIGNALS[diagnostic.severity] then
      local namespace = namespace_of(diagnostic.namespace, diagnostic.severity)
      api.nvim_buf_set_extmark(buffer, namespace, math.max(0, math.min(diagnostic.lnum, last_row)), 0, {})
    end
  end
end

--- Diagnostics from other sources keep their extmarks.
---@param buffer integer
---@param published? table[] what one source has just published. Nil before 0.8
local function update_marks(buffer, published)
  published = is_marked[buffer] and published or nil
  for source, by_severity in pairs(namespaces) do
    for severity, namespace in ipairs(by_severity) do
      local is_outdated = true
      if published and published[1] then
        is_outdated = published[1].namespace == source
      elseif published then
        -- The event does not say which source has none left.
        is_outdated = compat.count_diagnostics(buffer, source, severity) == 0
      end
      if is_outdated then
        api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
      end
    end
  end
  add_marks(buffer, published or vim.diagnostic.get(buffer, { severity = { min = #SIGNALS } }))
  is_marked[buffer] = true
end

---@param group integer
function M.start(group)
  is_marked = {}
  api.nvim_create_autocmd("BufUnload", {
    group = group,
    desc = "Forget the buffer's diagnostics",
    callback = function(args)
      is_marked[args.buf] = nil
    end,
  })
end

---@param args { buf: integer, data?: { diagnostics: table[] } }
function M.DiagnosticChanged(args)
  if api.nvim_buf_is_loaded(args.buf) then
    update_marks(args.buf, args.data and args.data.diagnostics)
  end
end

---@type PlayerOne.InferHook
function M.infer(action, now, inference)
  -- No diagnostic exists before the module is loaded, and loading it takes time.
  if not package.loaded["vim.diagnostic"] or not editor_state.arrived(action.before, now) then
    return
  elseif not is_marked[now.buffer] then
    update_marks(now.buffer)
  end
  for severity, signal in ipairs(SIGNALS) do
    for source, by_severity in pairs(namespaces) do
      local marks = api.nvim_buf_get_extmarks(0, by_severity[severity], { now.row - 1, 0 }, { now.row - 1, -1 }, {})
      if marks[1] and compat.diagnostics_enabled(now.buffer, source) then
        return inference.add(signal)
      end
    end
  end
end

return M
