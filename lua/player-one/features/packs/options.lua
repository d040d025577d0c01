--- Applies the option `packs` to the entries that come from packs.
local options = require("player-one.base.options")
local signals = require("player-one.theme.signals")

local M = {}

--- What `true` stands for.
local DEFAULT_AMOUNTS = { pitch_variation = 0.03, stereo = 0.5 }

---@param name "pitch_variation"|"stereo"
---@return number
local function amount(name)
  local value = options.current().packs[name]
  if value == true then
    return DEFAULT_AMOUNTS[name]
  end
  return value or 0
end

--- Sets the play option `pack`, which is `PackOptions` in src/describe/options.ts.
---@param entry PlayerOne.Entry
local function apply_to_entry(entry)
  local normalize = options.current().packs.normalize
  local is_keystroke = signals.is_keystroke(entry.signals[1])
  entry.opts.pack = {
    path = entry.pack,
    is_keystroke = is_keystroke,
    trim = options.current().packs.trim,
    normalize = normalize,
    stereo = amount("stereo"),
  }
  if normalize then
    -- It is the volume that the pack recommends for its files as they are.
    entry.opts.volume = nil
  end
  local variation = amount("pitch_variation")
  if is_keystroke and variation > 0 then
    entry.opts.pitch = { min = 1 - variation, max = 1 + variation }
  end
end

---@param entries PlayerOne.Entry[]
function M.apply(entries)
  for _, entry in ipairs(entries) do
    -- A sound that the user has replaced in the studio is no longer the pack's.
    if entry.pack and not entry.original_sound then
      apply_to_entry(entry)
    end
  end
end

return M
