--- avante.nvim.
local notices = require("player-one.listen.notices")

local M = { events = {} }

--- It updates its view after a cancel too, within this many seconds.
local CANCEL_SECONDS = 2

---@type number?
local asked_at
local cancelled_at = -math.huge

function M.events.AvanteInputSubmitted()
  asked_at, cancelled_at = notices.now(), -math.huge
end

function M.events.AvanteLLMEscape()
  cancelled_at = notices.now()
end

function M.events.AvanteViewBufferUpdated()
  local data = { source = "avante", seconds = notices.seconds_since(asked_at) }
  asked_at = nil
  if notices.seconds_since(cancelled_at) > CANCEL_SECONDS then
    notices.send({ signal = "assistant_done", data = data, is_watched = vim.startswith(vim.bo.filetype, "Avante") })
  end
end

return M
