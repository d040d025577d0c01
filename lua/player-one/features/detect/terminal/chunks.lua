--- Joins the chunks of OSC 99 notifications. Chunks of different notifications may alternate.
local M = {}

local MAX_PENDING = 32
local MAX_FIELD_BYTES = 4096

---@class PlayerOne.Chunk
---@field id string
---@field field string "title", "body", or something that is not text, such as "icon"
---@field payload string
---@field is_base64 boolean
---@field is_last boolean

--- A title or a body. Base64 is decoded late, because a chunk may end in the middle of a group of four.
---@alias PlayerOne.ChunkedField { text: string, base64: string }

--- By terminal and id, and then by field.
---@type table<string, table<string, PlayerOne.ChunkedField>>
local pending = {}

--- Each chunk may have its own padding, and the last may lack it. Invalid base64 is left out.
---@param field PlayerOne.ChunkedField
---@return string
local function text_of(field)
  local text = field.text
  for run in field.base64:gmatch("[^=]+") do
    local ok, decoded = pcall(vim.base64.decode, run .. ("="):rep(-#run % 4))
    text = text .. (ok and decoded or "")
  end
  return text
end

---@param buffer integer the terminal's
---@param chunk PlayerOne.Chunk
---@return string? text the title and the body, if this chunk completes a notification
function M.add(buffer, chunk)
  local id = buffer .. " " .. chunk.id
  local fields = pending[id] or { title = { text = "", base64 = "" }, body = { text = "", base64 = "" } }
  local field = fields[chunk.field]
  pending[id] = nil
  if field and chunk.is_base64 then
    field.base64 = (field.base64 .. chunk.payload):sub(1, MAX_FIELD_BYTES)
  elseif field then
    field.text, field.base64 = (text_of(field) .. chunk.payload):sub(1, MAX_FIELD_BYTES), ""
  end
  if chunk.is_last then
    return text_of(fields.title) .. " " .. text_of(fields.body)
  elseif vim.tbl_count(pending) >= MAX_PENDING then
    pending = {}
  end
  pending[id] = fields
end

return M
