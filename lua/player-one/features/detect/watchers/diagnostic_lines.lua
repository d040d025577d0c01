--- Detects `line_error` and `line_warning`. A diagnostic keeps its line number while the text is edited, but its sign
--- moves with the text. So each diagnostic gets an extmark, which moves like the sign.
local compat = require("player-one.base.compat")
local editor_state = require("player-one.action.editor_state")

local api = vim.api

local M = {}

--- Indexed by `vim.diagnostic.severity`.
local SIGNALS = { "line_error", "line_warning" }
local MARKS = api.nvim_create_namespace("player-one-diagnostics")

---@class PlayerOne.TrackedDiagnostic
---@field mark integer
---@field namespace integer
---@field severity integer
---@field key string identifies the same diagnostic when it is published again

--- For each buffer, its diagnostics by extmark id.
---@type table<integer, table<integer, PlayerOne.TrackedDiagnostic>>
local tracked = {}

--- Updates the extmarks for a buffer's errors and warnings. Diagnostics from other sources keep their extmarks.
---@param buffer integer
---@param published? { namespace: integer }[] what one source has just published. Nil before 0.8
local function update_marks(buffer, published)
  local kept, fresh = {}, {}
  for _, old in pairs(tracked[buffer] or {}) do
    local is_republished = not published or (published[1] and published[1].namespace == old.namespace)
    if not is_republished then
      kept[old.key] = old
    end
  end
  local last_row = api.nvim_buf_line_count(buffer) - 1
  for _, diagnostic in ipairs(vim.diagnostic.get(buffer, { severity = { min = #SIGNALS } })) do
    local key = ("%d %d %d"):format(diagnostic.namespace, diagnostic.lnum, diagnostic.severity)
    if not kept[key] then
      local id = api.nvim_buf_set_extmark(buffer, MARKS, math.max(0, math.min(diagnostic.lnum, last_row)), 0, {})
      kept[key] = { mark = id, namespace = diagnostic.namespace, severity = diagnostic.severity, key = key }
    end
    fresh[kept[key].mark] = kept[key]
  end
  for id in pairs(tracked[buffer] or {}) do
    if not fresh[id] then
      api.nvim_buf_del_extmark(buffer, MARKS, id)
    end
  end
  tracked[buffer] = fresh
end

---@param group integer
function M.start(group)
  for buffer in pairs(tracked) do
    pcall(api.nvim_buf_clear_namespace, buffer, MARKS, 0, -1)
  end
  tracked = {}
  api.nvim_create_autocmd("BufUnload", {
    group = group,
    desc = "Forget the buffer's diagnostics",
    callback = function(args)
      tracked[args.buf] = nil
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
  for _, extmark in ipairs(api.nvim_buf_get_extmarks(0, MARKS, { now.row - 1, 0 }, { now.row - 1, -1 }, {})) do
    local diagnostic = tracked[now.buffer][extmark[1]]
    if diagnostic and compat.diagnostics_enabled(now.buffer, diagnostic.namespace) then
      worst = math.min(worst, diagnostic.severity)
    end
  end
  if SIGNALS[worst] then
    inference.add(SIGNALS[worst])
  end
end

return M
