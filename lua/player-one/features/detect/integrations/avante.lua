--- Reports the results of avante.nvim's requests, and its requests for permission. avante has no events for a typed
--- question, a failure, a permission or an answer in a closed sidebar, so two of its functions are wrapped. Its events
--- are the fallback for versions without those functions.
local assistant = require("player-one.features.detect.integrations.assistant")
local reporter = require("player-one.features.detect.reporter")

local M = { events = {} }

--- avante also updates its view within this many seconds of a cancel.
local CANCEL_SECONDS = 2

--- The options of `avante.llm.stream`.
---@class PlayerOne.AvanteRequest
---@field mode? string "editing" for `:AvanteEdit`, and "suggesting" for completion
---@field just_connect_acp_client? boolean
---@field on_stop? fun(stop: PlayerOne.AvanteStop)

---@alias PlayerOne.AvanteStop { reason?: string, error?: string|{ message?: string } }

local state = {
  --- avante sends the same request again after it has summarized a long history.
  ---@type table<PlayerOne.AvanteRequest, boolean>
  requests = setmetatable({}, { __mode = "k" }),
  --- That of the last permission buttons. avante keeps it after a cancel.
  ---@type function?
  permission_handler = nil,
  is_wrapped = false,
  cancelled_at = -math.huge,
}

---@return boolean
local function is_in_avante_window()
  return vim.startswith(vim.bo.filetype, "Avante")
end

---@param request PlayerOne.AvanteRequest
---@param asked_at number
---@param stop PlayerOne.AvanteStop
local function on_stop(request, asked_at, stop)
  local result = { source = "avante", outcome = "answered", asked_at = asked_at }
  if stop.reason == "cancelled" then
    result.outcome = "cancelled"
  elseif stop.reason == "error" then
    result.outcome = "failed"
    result.error = type(stop.error) == "table" and stop.error.message or stop.error
  end
  -- Leaving the prompt of an edit cancels the edit, so being in it does not show that the user is watching.
  result.is_watched = request.mode ~= "editing" and is_in_avante_window()
  assistant.report(result)
end

---@param request PlayerOne.AvanteRequest
---@param guarded fun(callback: function): function
local function on_request(request, guarded)
  local stop = request.on_stop
  if not stop or state.requests[request] or request.mode == "suggesting" or request.just_connect_acp_client then
    return
  end
  state.requests[request] = true
  local asked_at = reporter.now()
  request.on_stop = function(...)
    guarded(on_stop)(request, asked_at, ...)
    return stop(...)
  end
end

--- avante asks in a popup or with buttons in the sidebar, unless the tool is already approved.
---@param question string
---@param popup? table
local function on_confirm(question, popup)
  local sidebar = package.loaded.avante.get(false) or {}
  local has_new_buttons = sidebar.permission_handler and sidebar.permission_handler ~= state.permission_handler
  state.permission_handler = sidebar.permission_handler
  if popup or has_new_buttons then
    reporter.notify({ signal = "attention", data = { source = "avante", text = question } })
  end
end

---@param guarded fun(callback: function): function
function M.attach(guarded)
  local llm = package.loaded["avante.llm"]
  local stream = assert(llm.stream, "avante.llm has no stream()")
  llm.stream = function(request, ...)
    guarded(on_request)(request, guarded)
    return stream(request, ...)
  end
  state.is_wrapped = true

  local helpers = package.loaded["avante.llm_tools.helpers"]
  local confirm = assert(helpers.confirm, "avante.llm_tools.helpers has no confirm()")
  helpers.confirm = function(question, ...)
    local popup = confirm(question, ...)
    guarded(on_confirm)(question, popup)
    return popup
  end
end

function M.events.AvanteInputSubmitted()
  state.cancelled_at = -math.huge
end

function M.events.AvanteLLMEscape()
  state.cancelled_at = reporter.now()
end

--- A failed request has no such event.
function M.events.AvanteViewBufferUpdated()
  if not state.is_wrapped and reporter.seconds_since(state.cancelled_at) > CANCEL_SECONDS then
    assistant.report({ source = "avante", outcome = "answered", is_watched = is_in_avante_window() })
  end
end

return M
