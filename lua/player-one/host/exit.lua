--- Leaving the editor: the quit sound gets a moment, and then the host goes.
local M = {}

--- With the time that stopping takes, the exit is delayed by less than 300 ms.
local LINGER_MS = 270

--- The voices that were given a sound while the editor was exiting.
---@type (string|number)[]
local voices = {}

---@param voice? string|number
function M.linger_for(voice)
  table.insert(voices, (type(voice) == "string" or type(voice) == "number") and voice or 0)
end

local function leave()
  local host = require("player-one.host")
  if #voices > 0 and host.state == "running" then
    local heard = false
    host.send("drain", function()
      heard = true
    end, voices)
    vim.wait(LINGER_MS, function()
      return heard
    end, 5)
  end
  host.stop("the editor is exiting", "off")
end

function M.watch()
  -- Not in the group PlayerOne, which users clear.
  local group = vim.api.nvim_create_augroup("PlayerOneHost", { clear = true })
  vim.api.nvim_create_autocmd("VimLeave", { group = group, desc = "Stop the sound host", callback = leave })
end

return M
