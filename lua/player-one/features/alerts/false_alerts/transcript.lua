--- Reads an agent's transcript. Some alerts are false although the agent's event does not show it, above all because
--- an agent does not tell one hook what the others decide. The other modules here find those, each for one agent.
--- They may wait, so they run in the hook's second process.
local M = {}

--- Agents end a hook after ten minutes. One that has noted no outcome by this time has been killed.
M.OTHER_HOOKS_MS = 660000
--- Once its hooks have ended, an agent has written down within this time that it goes on.
M.SETTLE_MS = 300

local POLL_MS = 25

--- A transcript that cannot be read has no lines.
---@param alert PlayerOne.Alert
---@param offset? integer in bytes
---@param on_line fun(line: string): any
---@return any result the first of `on_line` that is not nil, which ends the reading
function M.read(alert, offset, on_line)
  local file, result = alert.transcript_size and io.open(alert.transcript, "rb"), nil
  if not file then
    return nil
  end
  file:seek("set", offset or 0)
  for line in file:lines() do
    result = on_line(line)
    if result ~= nil then
      break
    end
  end
  file:close()
  return result
end

--- The one of these texts that is written first. In one line, their order decides.
---@param alert PlayerOne.Alert
---@param texts string[]
---@param offset? integer
---@return string?
function M.find(alert, texts, offset)
  return M.read(alert, offset, function(line)
    for _, text in ipairs(texts) do
      if line:find(text, 1, true) then
        return text
      end
    end
  end)
end

--- Waits until one of these texts is written after the event.
---@param alert PlayerOne.Alert
---@param texts string[]
---@param timeout integer milliseconds
---@return string?
function M.await(alert, texts, timeout)
  local found
  vim.wait(timeout, function()
    found = M.find(alert, texts, alert.transcript_size)
    return found ~= nil
  end, POLL_MS)
  return found
end

return M
