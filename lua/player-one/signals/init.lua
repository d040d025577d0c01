--- The built-in signals. A watcher is a module in this folder with a function for each event that it needs.
local M = {}

---@class PlayerOne.Signal
---@field watcher string
---@field events string[]
---@field keys? boolean its watcher's `key` function sees every key
---@field unprompted? boolean it is not the result of a key, and so never yields to another signal

local TYPED = { watcher = "typing", events = { "TextChangedI", "TextChangedP" } }
local HISTORY = { watcher = "history", events = { "CursorMoved", "TextChanged" }, keys = true }
local SEARCH = { watcher = "search", events = { "SearchWrapped", "CmdlineLeave" }, keys = true }
local LINE = { watcher = "lines", events = { "CursorMoved", "DiagnosticChanged" } }
local PROBLEMS = { watcher = "problems", events = { "DiagnosticChanged", "InsertLeave" }, unprompted = true }
local COMMAND = { watcher = "commands", events = { "TermClose", "QuickFixCmdPost" }, unprompted = true }

---@type table<string, PlayerOne.Signal>
M.BUILT_IN = {
  key_char = TYPED,
  key_space = TYPED,
  key_enter = TYPED,
  key_backspace = TYPED,
  completion_accept = { watcher = "typing", events = { "CompleteDone" } },
  undo = HISTORY,
  redo = HISTORY,
  paste = {
    watcher = "registers",
    events = { "TextYankPost", "CursorMoved", "TextChanged", "CmdlineLeave" },
    keys = true,
  },
  delete = { watcher = "registers", events = { "TextYankPost" } },
  macro_start = { watcher = "registers", events = { "RecordingEnter" } },
  macro_stop = { watcher = "registers", events = { "RecordingLeave" } },
  search_wrap = SEARCH,
  search_miss = SEARCH,
  line_error = LINE,
  line_warning = LINE,
  diagnostic_error = PROBLEMS,
  diagnostics_clear = PROBLEMS,
  command_success = COMMAND,
  command_failure = COMMAND,
}

--- Where two watchers share an event, the first has the say.
local ORDER = { "history", "registers", "search", "typing", "commands", "problems", "lines" }

--- The watchers that the used signals need: by event, and the modules that follow keys.
---@param used table<string, any>
---@return table<string, string[]>, string[]
function M.watchers_for(used)
  local by_event, by_key = {}, {}
  for _, watcher in ipairs(ORDER) do
    local keys = false
    for name, signal in pairs(M.BUILT_IN) do
      for _, event in ipairs(used[name] and signal.watcher == watcher and signal.events or {}) do
        local list = by_event[event] or {}
        list[#list + 1] = list[#list] ~= watcher and watcher or nil
        by_event[event], keys = list, keys or signal.keys
      end
    end
    by_key[#by_key + 1] = keys and "player-one.signals." .. watcher or nil
  end
  return by_event, by_key
end

---@alias PlayerOne.Emit fun(signal: string)

return M
