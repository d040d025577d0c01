--- Joins the chunks of one terminal's OSC 99 notifications. Chunks of different notifications may alternate.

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

---@class PlayerOne.Chunks
---@field private pending table<string, table<string, PlayerOne.ChunkedField>> by id, then by field
local Chunks = {}
Chunks.__index = Chunks

---@return PlayerOne.Chunks
function Chunks.new()
  return setmetatable({ pending = {} }, Chunks)
end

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

---@param field PlayerOne.ChunkedField
---@param chunk PlayerOne.Chunk
local function append(field, chunk)
  if chunk.is_base64 then
    field.base64 = (field.base64 .. chunk.payload):sub(1, MAX_FIELD_BYTES)
  else
    field.text = (text_of(field) .. chunk.payload):sub(1, MAX_FIELD_BYTES)
    field.base64 = ""
  end
end

---@param chunk PlayerOne.Chunk
---@return string? text the title and the body, if this chunk completes a notification
function Chunks:add(chunk)
  local fields = self.pending[chunk.id] or { title = { text = "", base64 = "" }, body = { text = "", base64 = "" } }
  self.pending[chunk.id] = nil
  if fields[chunk.field] then
    append(fields[chunk.field], chunk)
  end
  if chunk.is_last then
    return text_of(fields.title) .. " " .. text_of(fields.body)
  end
  if vim.tbl_count(self.pending) >= MAX_PENDING then
    self.pending = {}
  end
  self.pending[chunk.id] = fields
end

return Chunks
