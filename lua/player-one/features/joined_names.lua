--- Splits a text such as `minimal cherry peon` into the themes and packs that it joins. A name or a path may have
--- spaces of its own, escaped or not.
local find = require("player-one.theme.find")
local theme_names = require("player-one.features.theme_names")
local uv = require("player-one.base.compat").uv

local M = {}

---@param text string
---@return string[]
local function words_of(text)
  return vim.tbl_map(function(word)
    return (word:gsub("\1", " "))
  end, vim.split((text:gsub("\\ ", "\1")), " ", { trimempty = true }))
end

---@param name string
---@param known string[]
---@return boolean
local function exists(name, known)
  if vim.tbl_contains(known, name) then
    return true
  end
  local is_file = find.is_path(name) or name:lower():find("%.lua$") ~= nil
  return is_file and uv.fs_stat(vim.fn.fnamemodify(name, ":p")) ~= nil
end

--- The index of the last word of the longest name that starts at `first`.
---@param words string[]
---@param first integer
---@param known string[]
---@return integer?
local function end_of_name(words, first, known)
  for last = #words, first, -1 do
    if exists(table.concat(words, " ", first, last), known) then
      return last
    end
  end
end

--- A text in which nothing is known stays one name, for the message about it.
---@param text string
---@param aliases string[]
---@return string[]
function M.split(text, aliases)
  local words, known = words_of(text), vim.list_extend(theme_names.list(), aliases)
  local names, first, has_known = {}, 1, false
  while first <= #words do
    local last = end_of_name(words, first, known)
    has_known = has_known or last ~= nil
    names[#names + 1] = table.concat(words, " ", first, last or first)
    first = (last or first) + 1
  end
  if not has_known then
    return { table.concat(words, " ") }
  end
  return vim.tbl_filter(function(name)
    return name ~= ""
  end, names)
end

--- For completion: what follows the names that are complete.
---@param text string
---@param known string[]
---@return string
function M.unfinished(text, known)
  for gap in text:gmatch("[^\\]() ") do
    local rest = text:sub(gap + 1)
    local starts_longer_name = #vim.tbl_filter(function(name)
      return rest ~= "" and vim.startswith(name, text)
    end, known) > 0
    if not starts_longer_name and exists(table.concat(words_of(text:sub(1, gap - 1)), " "), known) then
      return M.unfinished(rest, known)
    end
  end
  return text
end

return M
