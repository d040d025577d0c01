--- Extends an action's wait until its language server replies, so that a slow jump or code action gets its own sound.
local compat = require("player-one.base.compat")
local tracker = require("player-one.action.tracker")

local M = {}

--- The requests that move the cursor or edit the text. The many kinds of background request are ignored.
local METHODS = {
  ["textDocument/definition"] = "jump",
  ["textDocument/typeDefinition"] = "jump",
  ["textDocument/declaration"] = "jump",
  ["textDocument/implementation"] = "jump",
  ["textDocument/references"] = "jump",
  ["textDocument/rename"] = "edit",
  ["codeAction/resolve"] = "edit",
  ["workspace/executeCommand"] = "edit",
}

--- The last such request that a key has caused.
---@type { action: PlayerOne.Action, client: integer, id: integer, kind: "jump"|"edit" }?
local pending

---@param args { data: { client_id: integer, request_id: integer, request: { type: string, method: string } } }
local function on_request(args)
  local data, action = args.data, tracker.unresolved()
  if data.request.type == "pending" then
    if action and METHODS[data.request.method] then
      pending = { action = action, client = data.client_id, id = data.request_id, kind = METHODS[data.request.method] }
    end
  elseif pending and pending.client == data.client_id and pending.id == data.request_id then
    if pending.action == tracker.latest() and not pending.action.is_resolved then
      tracker.wait(pending.action)
    end
    pending = nil
  end
end

--- Leaving a picker or a prompt is only a step towards the edit that it has asked for.
---@type PlayerOne.InferHook
function M.infer(action, _, inference)
  if pending and pending.action == action and pending.kind == "edit" then
    inference.exclude("CursorMoved")
  end
end

---@param group integer
function M.start(group)
  if compat.REPORTS_TYPED_KEYS then
    vim.api.nvim_create_autocmd("LspRequest", { group = group, desc = "Wait for the server", callback = on_request })
  end
end

return M
