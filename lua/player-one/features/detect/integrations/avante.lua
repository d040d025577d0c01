--- Reports the results of avante.nvim's requests, and its requests for permission. avante has no events for a typed
--- question, a failure, a permission or an answer in a closed sidebar, so two of its functions are wrapped.
local assistant = require("player-one.features.detect.integrations.assistant")
local guard = require("player-one.features.detect.integrations.guard")
local reporter = require("player-one.features.detect.reporter")

local M = {}

--- The options of `avante.llm.stream`.
---@class PlayerOne.AvanteRequest
---@field mode? string "editing" for `:AvanteEdit`, and "suggesting" for completion
---@field just_connect_acp_client? boolean
---@field on_stop? fun(stop: PlayerOne.AvanteStop)

---@alias PlayerOne.AvanteStop { reason?: string, error?: string|{ message?: string } }

--- That of the last permission buttons. avante keeps it after a cancel.
---@type function?
local permission_handler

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
  result.is_watched = request.mode ~= "editing" and vim.startswith(vim.bo.filetype, "Avante")
  assistant.report(result)
end

--- avante sends the same request again after it has summarized a long history.
---@param request PlayerOne.AvanteRequest
local function on_request(request)
  if request.on_stop and request.mode ~= "suggesting" and not request.just_connect_acp_client then
    local asked_at = reporter.now()
    guard.listen_before("avante", request, "on_stop", function(stop)
      on_stop(request, asked_at, stop)
    end)
  end
end

--- avante asks in a popup or with buttons in the sidebar, unless the tool is already approved.
---@param question string
---@param popup? table
local function on_confirm(question, popup)
  local sidebar = package.loaded.avante.get(false) or {}
  local has_new_buttons = sidebar.permission_handler and sidebar.permission_handler ~= permission_handler
  permission_handler = sidebar.permission_handler
  if popup or has_new_buttons then
    reporter.notify({ signal = "attention", data = { source = "avante", text = question } })
  end
end

function M.attach()
  guard.listen_before("avante", package.loaded["avante.llm"], "stream", on_request)
  local helpers = package.loaded["avante.llm_tools.helpers"]
  local confirm = assert(helpers.confirm, "it has no confirm()")
  helpers.confirm = function(question, ...)
    local popup = confirm(question, ...)
    guard.call("avante", on_confirm, question, popup)
    return popup
  end
end

return M
