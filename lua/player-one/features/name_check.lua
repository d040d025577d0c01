--- Finds and reports misspelt names in the options, in `theme_config` and in a theme's signals, and invalid levels.
local Levels = require("player-one.theme.levels")
local catalog = require("player-one.features.catalog")
local options = require("player-one.base.options")
local report = require("player-one.base.report")
local signals = require("player-one.theme.signals")
local spelling = require("player-one.features.spelling")
local theme_names = require("player-one.features.theme_names")

local M = {}

---@class PlayerOne.Finding
---@field text string
---@field health_only? boolean it may be intended, so only `:checkhealth` shows it

--- The findings that have been shown, so that reloading a theme does not repeat them.
---@type table<string, boolean>
local reported = {}

--- Options of jackplus-xyz/player-one.nvim that have no effect here. Only `:checkhealth` mentions them.
local IGNORED_OPTIONS = { binary = true }

---@param theme PlayerOne.LoadedTheme
---@return string[]
local function known_names(theme)
  local names = vim.list_slice(signals.GROUPS)
  for _, rows in ipairs({ signals.SIGNALS, signals.NAMED_EVENTS }) do
    for _, row in ipairs(rows) do
      table.insert(names, row.name)
    end
  end
  for _, entry in ipairs(theme.entries) do
    vim.list_extend(vim.list_extend(names, entry.events), entry.signals)
  end
  return vim.list_extend(names, vim.tbl_keys(signals.EVENTS))
end

---@param name any
---@return boolean
local function is_event(name)
  return vim.tbl_contains(vim.fn.getcompletion("", "event"), name)
end

---@param findings PlayerOne.Finding[]
---@param path string
---@param values table
---@param known string[]
---@param is_shared boolean the values are for all themes, so they may name another theme's signals
local function check_levels(findings, path, values, known, is_shared)
  for name, value in pairs(values) do
    local field = ("%s.%s"):format(path, tostring(name))
    if not vim.tbl_contains(known, name) and not is_event(name) then
      local hint = spelling.suggest(name, known)
      if is_shared then
        -- It may be another theme's custom signal, so only a close match counts as a typo.
        hint = spelling.suggest(name, known, 1 / 3)
      end
      local text = field .. ": no sound or group has this name" .. hint
      table.insert(findings, { text = text, health_only = is_shared and hint == "" })
    elseif not Levels.is_gain(value) and type(value) ~= "boolean" then
      local wanted = "true, false or a gain from 0 to " .. Levels.MAX_GAIN
      table.insert(findings, { text = report.expected(field, wanted, value) })
    end
  end
end

---@param findings PlayerOne.Finding[]
---@param theme PlayerOne.LoadedTheme
local function check_theme_config(findings, theme)
  for name, values in pairs(options.current().theme_config) do
    local path = name == "*" and 'theme_config["*"]' or "theme_config." .. tostring(name)
    if type(values) ~= "table" then
      local wanted = ('a table for a theme, as in ["*"] = { %s = ... }'):format(tostring(name))
      table.insert(findings, { text = report.expected(path, wanted, values) })
    elseif name == "*" or vim.tbl_contains(theme.layer_names, name) then
      check_levels(findings, path, values, known_names(theme), name == "*")
    elseif name ~= "user" then
      local themes = vim.list_extend(theme_names.list(), theme.layer_names)
      if not vim.tbl_contains(themes, name) then
        -- It may be the name of a file or pack that is loaded by its path.
        local hint = spelling.suggest(name, themes, 1 / 3)
        table.insert(findings, { text = path .. ": no theme has this name" .. hint, health_only = hint == "" })
      end
    end
  end
end

--- Finds values for sounds that the theme lacks. They are harmless, and may be meant for a theme that extends it.
---@param findings PlayerOne.Finding[]
---@param theme PlayerOne.LoadedTheme
local function check_unused(findings, theme)
  local values = options.current().theme_config[theme.name]
  if type(values) ~= "table" then
    return
  end
  for name in pairs(values) do
    local is_sound = signals.BY_NAME[name] or is_event(theme.levels:key_of(name))
    if is_sound and name ~= "TextChangedI" and not catalog.find(theme, name) then
      table.insert(findings, { text = "theme_config: the theme has no " .. name, health_only = true })
    end
  end
end

--- Any name can be a custom signal, so only a very close match counts as a typo.
---@param findings PlayerOne.Finding[]
---@param theme PlayerOne.LoadedTheme
local function check_signals(findings, theme)
  for _, entry in ipairs(theme.entries) do
    for _, name in ipairs(entry.signals) do
      local is_unknown = not signals.BY_NAME[name] and not entry.desc
      local hint = ""
      if is_unknown then
        hint = spelling.suggest(name, vim.tbl_keys(signals.BY_NAME), 1 / 4)
      end
      if hint ~= "" then
        local text = "%s.signal: %s is not built in%s If it is a signal of your own, give the entry a desc"
        table.insert(findings, { text = text:format(entry.path, report.show(name), hint) })
      end
    end
  end
end

---@param theme PlayerOne.LoadedTheme
---@param is_thorough? boolean also finds levels for sounds that the theme lacks
---@return PlayerOne.Finding[]
function M.findings(theme, is_thorough)
  local findings = {}
  if is_thorough then
    check_unused(findings, theme)
  end
  for _, option in ipairs(options.unknown()) do
    local hint = spelling.suggest(option.name:match("[^.]*$"), option.known)
    local text = "Unknown option " .. option.name .. hint
    table.insert(findings, { text = text, health_only = IGNORED_OPTIONS[option.name] })
  end
  check_theme_config(findings, theme)
  for _, own in ipairs(theme.own_levels) do
    check_levels(findings, own.path, own.values, known_names(theme), true)
  end
  check_signals(findings, theme)
  return findings
end

---@param theme PlayerOne.LoadedTheme
function M.report(theme)
  for _, finding in ipairs(M.findings(theme)) do
    if not finding.health_only and not reported[finding.text] then
      reported[finding.text] = true
      report.warn(finding.text)
    end
  end
end

return M
