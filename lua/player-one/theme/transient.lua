--- Decides when `quiet.transient` silences a start or quit sound: in an editor that was opened for one short task, and
--- on both sides of a `:restart`.
local options = require("player-one.base.options")
local path = require("player-one.base.path")
local signals = require("player-one.theme.signals")

local api = vim.api

local M = {}

local FILETYPES = { "gitcommit", "gitrebase", "hgcommit", "jjdescription", "svn", "man", "diff", "git" }
--- For editors that have no filetype detection, or too old a one.
local FILE_NAMES = { "_EDITMSG$", "MERGE_MSG$", "git%-rebase%-todo$", "%.jjdescription$", "^man://" }
--- Commands that open a diff only after start-up.
local DIFF_COMMANDS = { "^%+?:?DiffviewOpen", "^%+?:?DiffTool", "^%+?:?DiffEditor" }

--- The editor that follows a `:restart` has started within this time.
local RESTART_SECONDS = 5

---@type boolean?
local is_transient
local has_restarted = false

--- Neovim 0.12 tells only the editor that exits of a restart. That leaves this file for the next.
---@return string
local function restart_marker()
  return path.standard("cache", "restarting")
end

---@return boolean
local function is_restarting()
  return vim.v.exitreason == "restart"
end

--- Call this when the editor exits.
function M.mark_restart()
  if is_restarting() then
    path.touch(restart_marker())
  end
end

---@param text string
---@param patterns string[]
---@return boolean
local function matches_any(text, patterns)
  for _, pattern in ipairs(patterns) do
    if text:find(pattern) then
      return true
    end
  end
  return false
end

---@param window integer
---@return boolean
local function shows_short_task(window)
  local buffer = api.nvim_win_get_buf(window)
  return vim.wo[window].diff
    or vim.tbl_contains(FILETYPES, vim.bo[buffer].filetype)
    or matches_any(api.nvim_buf_get_name(buffer), FILE_NAMES)
end

---@param argument string
---@return boolean
local function is_diff_command(argument)
  return matches_any(argument, DIFF_COMMANDS)
end

---@return boolean
local function detect()
  local is_in_terminal = vim.env.NVIM ~= nil
  return is_in_terminal
    or #vim.tbl_filter(shows_short_task, api.nvim_tabpage_list_wins(0)) > 0
    or #vim.tbl_filter(is_diff_command, vim.v.argv) > 0
end

--- Call this when start-up has ended. Only the first call counts, so what the user opens later changes nothing.
function M.decide()
  if is_transient == nil then
    is_transient = detect()
    has_restarted = os.time() - vim.fn.getftime(restart_marker()) <= RESTART_SECONDS
    os.remove(restart_marker())
  end
end

---@return boolean
function M.is_transient()
  M.decide()
  return is_transient == true
end

--- Whether the option applies to this entry. The built-in themes' entries have `by_user`.
---@param entry PlayerOne.Entry
---@param event? string
---@return boolean
function M.is_greeting(entry, event)
  if not signals.info(event).is_lifecycle or not options.current().quiet.transient then
    return false
  end
  return entry.by_user == true or entry.pack ~= nil
end

---@param entry PlayerOne.Entry
---@param event? string
---@return boolean
function M.silences(entry, event)
  if not M.is_greeting(entry, event) then
    return false
  end
  return M.is_transient() or is_restarting() or (event == "VimEnter" and has_restarted)
end

return M
