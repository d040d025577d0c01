--- Defines the built-in signals, the groups and priorities of signals and autocmd events, and the events' short names,
--- such as `save`. The manual's table of signals is generated from this file.
local M = {}

--- An action plays one sound: that of its effect with the highest priority. These are the priorities, highest first.
local PRIORITIES = {
  "save",
  "search",
  "history",
  "paste",
  "delete",
  "yank",
  "macro",
  "completion",
  "key",
  "mode",
  "other",
  "line",
  "mark",
  "edit",
  "move",
}

--- The groups that `theme_config` and the mixer can adjust as a whole.
M.GROUPS = { "typing", "movement", "modes", "editing", "diagnostics", "results" }

---@class PlayerOne.Signal
---@field name string
---@field group string one of `GROUPS`
---@field label string for the mixer
---@field priority? string one of `PRIORITIES`. A signal without one is not an action's effect, and plays on its own
---@field watchers string[] the modules in features/detect/watchers/ that detect it. Integrations are always active
---@field events string[] the autocmds that those need. If the signal has a priority, clearing the first from the group
--- PlayerOne silences it
---@field voice string its voice in the built-in themes. Users' themes may name it too, so it cannot be renamed
---@field blocks_lower? boolean when it is switched off, effects with a lower priority do not play in its place
---@field is_async? boolean it is unrelated to the current action, and never replaces that action's sound
---@field is_keystroke? boolean it plays for every key, in addition to the action's sound, ignoring the option
--- `min_interval`
---@field optional? boolean it is off by default in the built-in themes
---@field min_interval? number its `min_interval` in the built-in themes
---@field when string for the manual

-- Lists of `events` that several signals share.
local TYPING = { "TextChangedI", "TextChangedP", "CursorMovedI" }
local LINES = { "CursorMoved", "DiagnosticChanged" }
local DIAGNOSTICS = { "DiagnosticChanged", "InsertLeave" }
local COMMANDS = { "TermClose", "TermOpen", "QuickFixCmdPre", "QuickFixCmdPost" }
local MOVES = { "CursorMoved" }

---@type PlayerOne.Signal[]
-- stylua: ignore
M.SIGNALS = {
  { name = "key", group = "typing", label = "Every key",
    watchers = { "keystrokes" }, events = {}, voice = "strokes", is_keystroke = true,
    when = "You press any key, in any mode. `args.data.key` is its name, unless it may be secret" },
  { name = "mouse_button", group = "movement", label = "Mouse buttons",
    watchers = { "keystrokes" }, events = {}, voice = "strokes", is_keystroke = true,
    when = "You press a mouse button. `args.data.key` is its name" },
  { name = "key_char", group = "typing", label = "Letters and signs",
    priority = "key", watchers = { "typing" }, events = TYPING, voice = "keys", blocks_lower = true,
    when = "You type a character, or step over a closing bracket by typing it" },
  { name = "key_space", group = "typing", label = "Space and Tab",
    priority = "key", watchers = { "typing" }, events = TYPING, voice = "keys", blocks_lower = true,
    when = "You type a space or a tab" },
  { name = "key_enter", group = "typing", label = "Enter",
    priority = "key", watchers = { "typing" }, events = TYPING, voice = "keys", blocks_lower = true,
    when = "You type a line break" },
  { name = "key_backspace", group = "typing", label = "Backspace",
    priority = "key", watchers = { "typing" }, events = TYPING, voice = "keys", blocks_lower = true,
    when = "You erase text in Insert mode" },
  { name = "delete", group = "editing", label = "Deleting",
    priority = "delete", watchers = { "registers" }, events = { "TextYankPost" }, voice = "modes", blocks_lower = true,
    when = "You delete text, or change it with `c` or `s`" },
  { name = "paste", group = "editing", label = "Pasting",
    priority = "paste", watchers = { "registers" }, events = { "TextChanged", "TextYankPost" }, voice = "modes",
    when = "You put a register's text" },
  { name = "undo", group = "editing", label = "Undo",
    priority = "history", watchers = { "undo" }, events = { "TextChanged" }, voice = "modes",
    when = "You go back in the undo history" },
  { name = "redo", group = "editing", label = "Redo",
    priority = "history", watchers = { "undo" }, events = { "TextChanged" }, voice = "modes",
    when = "You go forward in the undo history" },
  { name = "completion_accept", group = "editing", label = "Accepting a completion",
    priority = "completion", watchers = { "completion" }, events = { "CompleteDone", "CmdlineLeave" }, voice = "modes",
    when = "You accept an item in the built-in menu, blink.cmp, nvim-cmp or coc.nvim" },
  { name = "search_wrap", group = "movement", label = "A search wraps",
    priority = "search", watchers = { "search" }, events = { "SearchWrapped", "CmdlineLeave" }, voice = "modes",
    when = "Your search goes on from the other end of the buffer" },
  { name = "search_miss", group = "movement", label = "A search finds nothing",
    priority = "search", watchers = { "search" }, events = { "CmdlineLeave", "SearchWrapped" }, voice = "modes",
    when = "Your search finds nothing" },
  { name = "macro_start", group = "modes", label = "Recording starts",
    priority = "macro", watchers = { "macros" }, events = { "RecordingEnter" }, voice = "modes",
    when = "You start recording a macro" },
  { name = "macro_stop", group = "modes", label = "Recording stops",
    priority = "macro", watchers = { "macros" }, events = { "RecordingLeave" }, voice = "modes",
    when = "You stop recording a macro" },
  { name = "line_error", group = "diagnostics", label = "Reaching an error",
    priority = "line", watchers = { "diagnostic_lines" }, events = LINES, voice = "keys",
    when = "You move to a line with an error" },
  { name = "line_warning", group = "diagnostics", label = "Reaching a warning",
    priority = "line", watchers = { "diagnostic_lines" }, events = LINES, voice = "keys",
    when = "You move to a line with a warning" },
  { name = "diagnostic_error", group = "diagnostics", label = "New errors",
    watchers = { "diagnostics" }, events = DIAGNOSTICS, voice = "news", is_async = true, min_interval = 60,
    when = "The current buffer gains errors" },
  { name = "diagnostics_clear", group = "diagnostics", label = "The last error is gone",
    watchers = { "diagnostics" }, events = DIAGNOSTICS, voice = "news", is_async = true, min_interval = 60,
    when = "The current buffer loses its last error" },
  { name = "command_success", group = "results", label = "A command succeeds",
    watchers = { "make", "terminals" }, events = COMMANDS, voice = "news",
    when = "`:make`, `:!`, a terminal's job or command, a task, a test run or a git command succeeds" },
  { name = "command_failure", group = "results", label = "A command fails",
    watchers = { "make", "terminals" }, events = COMMANDS, voice = "news",
    when = "One of those fails, or a request to an assistant does" },
  { name = "attention", group = "results", label = "Something needs you",
    watchers = { "terminals" }, events = { "TermClose", "TermOpen" }, voice = "news", is_async = true,
    when = "A terminal's program sends a desktop notification, or an assistant asks for approval" },
  { name = "assistant_done", group = "results", label = "An assistant has answered",
    watchers = {}, events = {}, voice = "news", is_async = true,
    when = "A coding agent, codecompanion, avante or opencode.nvim has answered" },
  { name = "debug_stop", group = "results", label = "The debugger stops",
    watchers = {}, events = {}, voice = "news", is_async = true,
    when = "nvim-dap stops at a breakpoint or an exception" },
  { name = "line_breakpoint", group = "movement", label = "Reaching a breakpoint",
    priority = "mark", watchers = { "marked_lines" }, events = MOVES, voice = "keys", optional = true,
    when = "You move to a line with a breakpoint of nvim-dap" },
  { name = "line_folded", group = "movement", label = "Reaching a fold",
    priority = "mark", watchers = { "marked_lines" }, events = MOVES, voice = "keys", optional = true,
    when = "You move to a closed fold" },
  { name = "line_changed", group = "movement", label = "Reaching a changed line",
    priority = "mark", watchers = { "marked_lines" }, events = MOVES, voice = "keys", optional = true,
    when = "You move to a line that diff mode or gitsigns shows as changed" },
}

---@type table<string, PlayerOne.Signal>
M.BY_NAME = {}
for _, signal in ipairs(M.SIGNALS) do
  M.BY_NAME[signal.name] = signal
end

---@param name? string
---@return boolean
function M.is_keystroke(name)
  return M.BY_NAME[name] ~= nil and M.BY_NAME[name].is_keystroke == true
end

--- Alerts are the signals for results and attention. They wait for those of other editors.
---@param name? string
---@return boolean
function M.is_alert(name)
  return M.BY_NAME[name] ~= nil and M.BY_NAME[name].group == "results"
end

---@class PlayerOne.EventInfo
---@field group? string
---@field priority? string its priority in a `by_user` entry; by default "other"
---@field watchers? string[] the modules in features/detect/watchers/ that correct the autocmd for `by_user` entries
---@field yields_to_signal? boolean an entry without `by_user` is skipped when a signal plays for the same action
---@field is_lifecycle? boolean the editor is starting or quitting, so `by_user` does not apply

---@type table<string, PlayerOne.EventInfo>
M.EVENTS = {
  VimEnter = { is_lifecycle = true },
  VimLeavePre = { is_lifecycle = true },
  VimLeave = { is_lifecycle = true },
  BufWritePost = { group = "editing", priority = "save" },
  -- The editor may exit before the action ends, so these play at once, as a save does.
  QuitPre = { priority = "save" },
  ExitPre = { priority = "save" },
  SearchWrapped = { group = "movement", priority = "search", yields_to_signal = true },
  TextYankPost = { group = "editing", priority = "yank", yields_to_signal = true, watchers = { "yanks" } },
  RecordingEnter = { group = "modes", priority = "macro", yields_to_signal = true },
  RecordingLeave = { group = "modes", priority = "macro", yields_to_signal = true },
  CompleteDone = { group = "editing", yields_to_signal = true },
  CmdlineChanged = { group = "typing", priority = "key", watchers = { "typing", "prompts" } },
  InsertEnter = { group = "modes", priority = "mode", yields_to_signal = true },
  InsertLeave = { group = "modes", priority = "mode" },
  CmdlineEnter = { group = "modes", priority = "mode" },
  CmdlineLeave = { group = "modes", priority = "mode" },
  ModeChanged = { group = "modes", priority = "mode" },
  TextChanged = { group = "typing", priority = "edit", yields_to_signal = true },
  TextChangedI = { group = "typing", priority = "edit", yields_to_signal = true, watchers = { "typing" } },
  TextChangedP = { group = "typing", priority = "edit", yields_to_signal = true, watchers = { "typing" } },
  CursorMoved = { group = "movement", priority = "move", yields_to_signal = true },
  CursorMovedI = { group = "movement", priority = "move", yields_to_signal = true },
  WinScrolled = { group = "movement", priority = "move" },
  InsertCharPre = { group = "typing" },
  DiagnosticChanged = { group = "diagnostics" },
  TermClose = { group = "results", yields_to_signal = true },
  QuickFixCmdPost = { group = "results", yields_to_signal = true },
}

local NO_INFO = {}

--- The row of a signal or an event, or an empty table for any other name.
---@param name? string
---@return PlayerOne.Signal|PlayerOne.EventInfo
function M.info(name)
  return M.BY_NAME[name] or M.EVENTS[name] or NO_INFO
end

--- Whether Neovim fires this event only when it is idle again, after the command that has caused it.
---@param name? string
---@return boolean
function M.is_late(name)
  return M.info(name).priority == "edit" or M.info(name).priority == "move"
end

---@type table<string, integer>
local PRIORITY_VALUES = {}
for index, name in ipairs(PRIORITIES) do
  PRIORITY_VALUES[name] = #PRIORITIES - index + 1
end

--- The priority of a signal or an event, from 1 for the lowest.
---@param name string
---@return integer
function M.priority(name)
  return PRIORITY_VALUES[M.info(name).priority or "other"]
end

--- The events that the built-in themes use, with the names that `theme_config` and the mixer give them. Keys and
--- movement have their own voice, so that they do not interrupt a jingle.
---@type { name: string, events: string[], label: string, voice?: string, fallback?: boolean }[]
-- stylua: ignore
M.NAMED_EVENTS = {
  { name = "start", events = { "VimEnter" }, label = "Starting Neovim" },
  { name = "edit", events = { "TextChangedI", "TextChangedP" }, label = "Other edits while typing",
    voice = "keys", fallback = true },
  { name = "change", events = { "TextChanged" }, label = "Other edits in Normal mode",
    voice = "keys", fallback = true },
  { name = "move", events = { "CursorMoved" }, label = "Moving the cursor", voice = "keys", fallback = true },
  { name = "insert", events = { "InsertEnter" }, label = "Entering Insert mode", voice = "modes" },
  { name = "normal", events = { "InsertLeave" }, label = "Leaving Insert mode", voice = "modes" },
  { name = "prompt", events = { "CmdlineEnter" }, label = "Opening the command line", voice = "modes" },
  { name = "prompt_key", events = { "CmdlineChanged" }, label = "Keys on the command line",
    voice = "keys", fallback = true },
  { name = "yank", events = { "TextYankPost" }, label = "Yanking", voice = "modes" },
  { name = "save", events = { "BufWritePost" }, label = "Saving" },
  { name = "quit", events = { "VimLeavePre" }, label = "Quitting Neovim" },
}

return M
