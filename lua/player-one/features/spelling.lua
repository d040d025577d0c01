--- Suggests the name that the user may have meant. The host has its own, but `setup` must report without a host.
local M = {}

--- The Levenshtein distance.
---@param a string
---@param b string
---@return integer
local function distance(a, b)
  local row = {}
  for j = 0, #b do
    row[j] = j
  end
  for i = 1, #a do
    local diagonal = row[0]
    row[0] = i
    for j = 1, #b do
      local change = a:byte(i) == b:byte(j) and 0 or 1
      diagonal, row[j] = row[j], math.min(row[j] + 1, row[j - 1] + 1, diagonal + change)
    end
  end
  return row[#b]
end

--- Returns `; did you mean "x"?` for the known name closest to `name`, or "" if none is close.
---@param name any
---@param known string[]
---@param tolerance? number the fraction of letters that may differ. Without it, half may (at least two), and a suffix
--- is a match too, as `volume` is for `master_volume`
---@return string
function M.suggest(name, known, tolerance)
  local text = tostring(name):sub(1, 64):lower()
  local allowed = math.max(2, #text / 2)
  if tolerance then
    allowed = tolerance * #text
  end
  local nearest, least = nil, math.floor(allowed) + 1
  for _, candidate in ipairs(known) do
    local steps = distance(text, candidate:lower())
    if not tolerance and vim.endswith(candidate, "_" .. text) then
      steps = 1
    end
    if steps < least then
      nearest, least = candidate, steps
    end
  end
  return nearest and ('; did you mean "%s"?'):format(nearest) or ""
end

return M
