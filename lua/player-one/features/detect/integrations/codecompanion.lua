--- Reports the results of codecompanion.nvim's chats and inline edits, and its requests for approval.
local assistant = require("player-one.features.detect.integrations.assistant")
local guard = require("player-one.features.detect.integrations.guard")
local reporter = require("player-one.features.detect.reporter")

local M = { events = {} }

--- The data of `RequestStarted` and `RequestFinished`.
---@class PlayerOne.CodeCompanionRequest
---@field bufnr? integer
---@field interaction? string
---@field status? string nil if the connection failed
---@field error? string

--- All that follows one message of the user. Each round of tools adds a request to it.
---@class PlayerOne.CodeCompanionTurn
---@field asked_at? number
---@field outcome PlayerOne.Outcome if it were to end now
---@field error? string
---@field cycle? integer the chat's count of turns

local state = {
  --- By the chat's buffer.
  ---@type table<integer, PlayerOne.CodeCompanionTurn>
  chats = {},
  --- The pending inline edit. Not all of its events say which edit they belong to.
  ---@type { asked_at: number, buffer?: integer }?
  inline = nil,
  --- The outcome of the inline edit whose reply codecompanion is parsing.
  ---@type PlayerOne.Outcome?
  reply_outcome = nil,
}

--- Chats

--- A turn has no `ChatDone` if a tool is its last step, so a new one is also recognized by the chat's count.
---@param buffer integer
---@return PlayerOne.CodeCompanionTurn
local function current_turn(buffer)
  local turn = state.chats[buffer]
  local cycle = vim.tbl_get(_G, "codecompanion_chat_metadata", buffer, "cycles")
  if not turn or turn.cycle ~= cycle or turn.outcome == "cancelled" then
    turn = { asked_at = reporter.now(), outcome = "answered", cycle = cycle }
    state.chats[buffer] = turn
  end
  return turn
end

---@param chat { bufnr: integer }
function M.events.CodeCompanionChatSubmitted(chat)
  current_turn(chat.bufnr)
end

---@param chat { bufnr: integer }
function M.events.CodeCompanionChatStopped(chat)
  state.chats[chat.bufnr] = { outcome = "cancelled" }
end

---@param chat { bufnr: integer }
function M.events.CodeCompanionChatClosed(chat)
  state.chats[chat.bufnr] = nil
end

---@param chat { bufnr?: integer }
function M.events.CodeCompanionChatDone(chat)
  local turn = state.chats[chat.bufnr] or { outcome = "answered" }
  -- `RequestFinished` has the status, and may follow in the same callback.
  vim.schedule(function()
    if state.chats[chat.bufnr] == turn then
      state.chats[chat.bufnr] = nil
    end
    assistant.report({
      source = "codecompanion",
      outcome = turn.outcome,
      asked_at = turn.asked_at,
      error = turn.error,
      is_watched = chat.bufnr == vim.api.nvim_get_current_buf(),
    })
  end)
end

---@param tool { name?: string }
function M.events.CodeCompanionToolApprovalRequested(tool)
  reporter.notify({ signal = "attention", data = { source = "codecompanion", text = tool.name } })
end

--- Inline edits

---@param outcome PlayerOne.Outcome
local function end_inline(outcome)
  local inline = state.inline or {}
  state.inline, state.reply_outcome = nil, nil
  local is_watched = inline.buffer == vim.api.nvim_get_current_buf()
  assistant.report({ source = "codecompanion", outcome = outcome, asked_at = inline.asked_at, is_watched = is_watched })
end

---@param request PlayerOne.CodeCompanionRequest
local function start_inline(request)
  local inline, adapters = package.loaded["codecompanion.interactions.inline"], package.loaded["codecompanion.adapters"]
  -- In the events, a cancelled edit looks like a broken connection.
  guard.listen_before("codecompanion", inline, "stop", function()
    end_inline("cancelled")
  end)
  -- Most adapters throw when they parse an HTTP error, and then no event follows.
  guard.listen_before("codecompanion", adapters, "call_handler", function(_, handler, response)
    if handler == "parse_inline" and type(response) == "table" and (response.status or 0) >= 400 then
      end_inline("failed")
    end
  end)
  -- It resets an edit at once if the reply is of no use, or belongs in a chat. That chat then reports its own answer.
  guard.listen_before("codecompanion", inline, "reset", function()
    state.reply_outcome = state.reply_outcome and "failed"
  end)
  guard.listen_before("codecompanion", inline, "to_chat", function()
    state.reply_outcome = state.reply_outcome and "cancelled"
  end)
  state.inline, state.reply_outcome = { asked_at = reporter.now(), buffer = request.bufnr }, nil
end

--- This comes before the reply is parsed.
function M.events.CodeCompanionInlineFinished()
  state.reply_outcome = "answered"
  vim.schedule(function()
    if state.reply_outcome then
      end_inline(state.reply_outcome)
    end
  end)
end

--- Requests of both kinds

---@param request PlayerOne.CodeCompanionRequest
function M.events.CodeCompanionRequestStarted(request)
  if request.interaction == "inline" then
    start_inline(request)
  elseif request.interaction == "chat" then
    -- A chat that ends before its request does has found an error in the stream.
    current_turn(request.bufnr).outcome = "failed"
  end
end

---@param request PlayerOne.CodeCompanionRequest
function M.events.CodeCompanionRequestFinished(request)
  local turn = request.interaction ~= "inline" and state.chats[request.bufnr]
  if turn and turn.outcome ~= "cancelled" then
    turn.outcome = ({ success = "answered", cancelled = "cancelled" })[request.status] or "failed"
    turn.error = request.error
  elseif request.interaction == "inline" and state.inline and not state.reply_outcome then
    -- A reply or a cancel would have come by now.
    end_inline("failed")
  end
end

return M
