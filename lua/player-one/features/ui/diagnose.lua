--- Finds the reasons in the editor for which the user may hear nothing, each with its remedy, for `:checkhealth`.
--- src/output/diagnose.ts finds those in the audio output. docs/troubleshooting.md lists both in the same order.
local catalog = require("player-one.features.catalog")
local channel = require("player-one.host.channel")
local mute = require("player-one.host.mute")
local options = require("player-one.base.options")
local quiet = require("player-one.theme.quiet")
local theme = require("player-one.theme")

local M = {}

---@alias PlayerOne.Problem { cause: string, remedy: string }
---@alias PlayerOne.AddProblem fun(cause: string, remedy: string)

--- For each setting that can silence one buffer.
local BUFFER_REMEDIES = {
  ["vim.b.player_one"] = "Run :unlet b:player_one in that buffer",
  ["quiet.filetypes"] = "Remove its filetype from quiet.filetypes",
  ["quiet.buftypes"] = "Remove its buftype from quiet.buftypes",
}

---@param add PlayerOne.AddProblem
local function check_switches(add)
  if not theme.current() then
    add("No theme is loaded", 'Call require("player-one").setup()')
  end
  if not options.current().is_enabled then
    add("The plugin is disabled", "Run :PlayerOne enable")
  end
  if options.silenced_by() == "vim.g.player_one" then
    add("vim.g.player_one is false, which silences everything", "Run :unlet g:player_one")
  end
  if mute.is_muted() then
    local remedy = channel.desktop() and 'Run "player-one unmute" on the desktop' or "Run :PlayerOne unmute"
    add("All your editors are " .. mute.describe(), remedy)
  end
end

---@param current PlayerOne.LoadedTheme
---@return boolean
local function has_audible_sound(current)
  for _, sound in ipairs(catalog.list(current)) do
    if current.levels:is_on(sound.trigger, sound.entry.optional) and current.levels:gain(sound.trigger) > 0 then
      return true
    end
  end
  return false
end

---@param add PlayerOne.AddProblem
local function check_levels(add)
  if options.current().master_volume == 0 then
    add("The master volume is 0", "Run :PlayerOne volume 0.5, and :PlayerOne keep if you have kept volume 0")
  end
  local current = theme.current()
  if current and not has_audible_sound(current) then
    add("The theme has no sound that is on and above level 0", "Open :PlayerOne mixer, or run :PlayerOne load")
  end
end

--- The current buffer is the report's own, so this checks those that the user has in view, and the previous one.
---@return integer[]
local function users_buffers()
  local buffers = { vim.fn.bufnr("#") }
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    local buffer = vim.api.nvim_win_get_buf(window)
    if not vim.tbl_contains(buffers, buffer) then
      table.insert(buffers, buffer)
    end
  end
  return vim.tbl_filter(function(buffer)
    return vim.api.nvim_buf_is_valid(buffer) and buffer ~= vim.api.nvim_get_current_buf()
  end, buffers)
end

---@param add PlayerOne.AddProblem
local function check_quiet_rules(add)
  if mute.recording_program() then
    local cause = ("quiet.calls: %s is recording from a microphone"):format(mute.recording_program())
    add(cause, "End the call, or set quiet.calls = false")
  end
  if theme.current() and options.current().is_enabled and not quiet.is_audible() then
    add("quiet.headless: this editor has no UI", "Set quiet.headless = false")
  end
  if quiet.is_silenced_by_focus() then
    add("quiet.unfocused: the terminal has not reported the focus", "Set quiet.unfocused = false")
  end
  for _, buffer in ipairs(users_buffers()) do
    local reason = quiet.reason_in_buffer(buffer)
    if options.is_off(vim.b[buffer].player_one) then
      reason = "vim.b.player_one"
    end
    if reason then
      local name = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":t")
      add(("%s silences buffer %d %s"):format(reason, buffer, name), BUFFER_REMEDIES[reason])
    end
  end
end

---@return PlayerOne.Problem[]
function M.problems()
  local problems = {}
  local function add(cause, remedy)
    table.insert(problems, { cause = cause, remedy = remedy })
  end
  check_switches(add)
  check_levels(add)
  check_quiet_rules(add)
  return problems
end

return M
