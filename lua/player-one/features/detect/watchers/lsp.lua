--- Extends an action's wait until its language server replies, so that a slow jump to a definition still gets a sound.
local compat = require("player-one.base.compat")
local tracker = require("player-one.action.tracker")

local M = {}

--- The requests that move the cursor. The many kinds of background request are ignored.
local JUMPS = { definition = true, typeDefinition = true, declaration = true, implementation = true, references = true }

--- The last such request that a key has caused.
---@type { action: PlayerOne.Action, client: integer, id: integer }?
local pending

---@param args { data: { client_id: integer, request_id: integer, request: { type: string, method: string } } }
local function on_request(args)
  local data, action = args.data, tracker.unresolved()
  if data.request.type == "pending" then
    if action and JUMPS[data.request.method:match("%a*$")] then
      pending = { action = action, client = data.client_id, id = data.request_id }
    end
  elseif pending and pending.client == data.client_id and pending.id == data.request_id then
    if pending.action == tracker.latest() and not pending.action.is_resolved then
      tracker.wait(pending.action)
    end
    pending = nil
  end
end

---@param group integer
function M.start(group)
  if compat.REPORTS_TYPED_KEYS then
    vim.api.nvim_create_autocmd("LspRequest", { group = group, desc = "Wait for the server", callback = on_request })
  end
end

return M
