--- Reads and writes kept.json, in which `:PlayerOne keep` stores the theme, the volume and the overrides. What is
--- taken out of it goes to a numbered file of the same format, in the folder `forgotten`.
local files = require("player-one.base.files")
local list = require("player-one.base.path").list
local lock = require("player-one.features.kept.lock")
local overrides = require("player-one.theme.overrides")
local report = require("player-one.base.report")
local standard = require("player-one.base.path").standard

local M = { path = require("player-one.base.path").kept_file }

local FORMAT, VERSION = "player-one-kept", 1
local BYTE_ORDER_MARK = "\239\187\191"
local MAX_BYTES = 8 * 2 ^ 20

--- The types that each kind of override can have as its value.
local VALUES = {
  theme = { string = true, wanted = "a name or a path" },
  volume = { number = true, wanted = "a number from 0 to 1" },
  level = { number = true, boolean = true, wanted = "a number, true or false" },
  sound = { table = true, string = true, wanted = "a sound" },
}

---@param after integer 0 for the last file that was written, 1 for the next
---@return string
function M.forgotten_path(after)
  local folder, last = standard("data", "forgotten"), 0
  for _, name in ipairs(list(folder)) do
    last = math.max(last, tonumber(name:match("^(%d+)%.json$")) or 0)
  end
  return ("%s/%d.json"):format(folder, last + after)
end

-- Reading

--- Why a stored override is invalid, starting with the field at fault.
---@param override any
---@return string?
local function find_error(override)
  if type(override) ~= "table" then
    return report.expected("", "an object", override)
  end
  local kind, value = override.kind, override.value
  local is_for_theme = kind == "level" or kind == "sound"
  if not VALUES[kind] then
    return report.expected(".kind", "theme, volume, level or sound", kind)
  elseif not VALUES[kind][type(value)] or (kind == "volume" and (value < 0 or value > 1)) then
    return report.expected(".value", VALUES[kind].wanted, value)
  end
  for _, field in ipairs({ "theme", "name" }) do
    if is_for_theme and type(override[field]) ~= "string" then
      return report.expected("." .. field, "a name", override[field])
    elseif not is_for_theme and override[field] ~= nil then
      return report.expected("." .. field, "nothing", override[field])
    end
  end
end

---@param text string
---@return PlayerOne.Overrides? stored, string? cause
local function parse(text)
  local ok, content = pcall(vim.json.decode, text)
  if not ok then
    return nil, ("expected JSON in UTF-8 (%s)"):format(content)
  elseif type(content) ~= "table" or content.format ~= FORMAT then
    return nil, ('format: expected "%s"'):format(FORMAT)
  elseif type(content.version) ~= "number" then
    return nil, report.expected("version", "a number", content.version)
  elseif content.version ~= VERSION then
    return nil, ("it has version %s, and this release reads version %d"):format(tostring(content.version), VERSION)
  elseif type(content.changes) ~= "table" or #content.changes ~= vim.tbl_count(content.changes) then
    return nil, "changes: expected a list"
  end
  local stored = {}
  for i, override in ipairs(content.changes) do
    local err = find_error(override)
    if err then
      return nil, ("changes[%d]%s"):format(i, err)
    end
    if override.configured == vim.NIL then
      override.configured = nil
    end
    stored[overrides.id(override)] = override
  end
  return stored
end

---@param path string
---@return PlayerOne.Overrides? stored, string? cause
local function read_file(path)
  if vim.fn.getftype(path) == "" then
    return {}
  elseif vim.fn.filereadable(path) == 0 then
    return nil, "it is not a readable file"
  elseif vim.fn.getfsize(path) > MAX_BYTES then
    return nil, "it is too large"
  end
  local text, err = files.read(path)
  if not text then
    return nil, err
  end
  return parse((text:gsub("^" .. BYTE_ORDER_MARK, "")))
end

---@param path? string by default, kept.json
---@return PlayerOne.Overrides? stored, string? err
function M.read(path)
  path = path or M.path()
  local stored, cause = read_file(path)
  if not stored then
    return nil, ("cannot read %s: %s. The file is left as it is: fix or remove it"):format(path, cause)
  end
  return stored
end

-- Writing

--- One override on each line, so that people can read the file.
---@param stored PlayerOne.Overrides
---@return string
local function to_json(stored)
  local ids, lines = vim.tbl_keys(stored), {}
  table.sort(ids)
  for i, id in ipairs(ids) do
    lines[i] = "  " .. vim.json.encode(stored[id])
  end
  local head = ('{ "format": "%s", "version": %d, "changes": [\n'):format(FORMAT, VERSION)
  return head .. table.concat(lines, ",\n") .. "\n] }\n"
end

--- Throws on failure.
---@param stored PlayerOne.Overrides
---@param replace fun(text?: string)
local function write(stored, replace)
  local text, file_type = to_json(stored), vim.fn.getftype(M.path())
  assert(#text <= MAX_BYTES, "the sounds are too large to keep")
  -- With nothing to store, the file is removed. A link stays, because it may point into the user's dotfiles.
  if next(stored) ~= nil or file_type == "link" then
    replace(text)
  elseif file_type == "file" then
    replace(nil)
  end
end

--- The sounds that a change removes or replaces. Unlike a level, a sound cannot easily be made again.
---@param before PlayerOne.Overrides
---@param after PlayerOne.Overrides
---@return PlayerOne.Overrides
local function lost_sounds(before, after)
  local lost = {}
  for id, override in pairs(before) do
    if override.kind == "sound" and not vim.deep_equal(override, after[id]) then
      lost[id] = override
    end
  end
  return lost
end

---@param forgotten PlayerOne.Overrides
local function write_forgotten(forgotten)
  if next(forgotten) then
    files.write(M.forgotten_path(1), to_json(forgotten), "user")
  end
end

--- Reads the file and writes the result of `change`, while holding its lock. Its second result goes to a forgotten
--- file, and so does any other sound that would be lost.
---@param change fun(stored: PlayerOne.Overrides): PlayerOne.Overrides, PlayerOne.Overrides?
---@return boolean ok, string? err
function M.update(change)
  local read_err
  local ok, cause = lock.while_locked(M.path(), function(replace)
    local stored
    stored, read_err = M.read()
    if stored then
      local changed, forgotten = change(vim.deepcopy(stored))
      write_forgotten(lost_sounds(stored, forgotten or changed))
      write_forgotten(forgotten or {})
      write(changed, replace)
    end
  end)
  if not ok then
    return false, ("cannot write %s: %s"):format(M.path(), cause)
  end
  return read_err == nil, read_err
end

return M
