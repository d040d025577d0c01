--- Finds the exit status of `:make`, which the `tee` in 'shellpipe' hides. Neovim shows 'makeprg' and 'shellpipe', so
--- those stay. An option that it does not show is changed until the command has run, to have the shell log statuses.
local M = {}

---@class PlayerOne.Probe
---@field read fun(shell_error: integer): integer? the program's status, if that can be known
---@field remove fun()

local FOLDER = debug.getinfo(1, "S").source:match("^@(.*)[/\\]")

--- Each logs a line: the last status, and then that of each command of the last pipeline. It keeps the last status.
--- As 'shellxquote' it stands on both sides of the command. `$(:)` is nothing, both as a command and as an argument,
--- and so parts it from the command without a line break, which would change the line numbers in the shell's errors.
local LOGGERS = {
  bash = [[ $(:); player_one="$? ${PIPESTATUS[*]}"; echo "$player_one" >>LOG; (exit "${player_one%% *}"); ]],
  zsh = [[ $(:); player_one="$? ${pipestatus[*]}"; echo "$player_one" >>LOG; (exit "${player_one%% *}"); ]],
  fish = [[

set -l player_one $status $pipestatus; echo $player_one >>LOG
function __player_one; return $argv; end; __player_one $player_one[1]
]],
}
--- These have no list of a pipeline's statuses, and get plain.sh.
local PLAIN_SHELLS = { "sh", "dash", "ash", "ksh", "mksh", "oksh" }

---@return string
local function shell_name()
  local program = vim.o.shell:match('^"(.-)"') or vim.o.shell:match("^%S*")
  return (program:gsub(".*[/\\]", ""):gsub("%.exe$", ""))
end

--- The option that makes the shell write the log, and its value. Nothing, if there is no way to.
---@param log string
---@return string? name, string? value
local function logging_option(log)
  local name = shell_name()
  if vim.o.shellquote ~= "" or vim.o.shellxquote ~= "" or vim.fn.has("win32") == 1 then
    return nil
  elseif LOGGERS[name] then
    return "shellxquote", (LOGGERS[name]:gsub("LOG", (vim.fn.shellescape(log):gsub("%%", "%%%%"))))
  elseif vim.tbl_contains(PLAIN_SHELLS, name) and vim.o.shellpipe:find("^[^|]*|[^|]*$") then
    local words = { "/bin/sh", FOLDER .. "/plain.sh", log, vim.o.shellpipe:match("^[^|]*|") }
    local quoted = vim.tbl_map(function(word)
      return '"' .. vim.fn.escape(word, '"\\') .. '"'
    end, words)
    return "shell", table.concat(quoted, " ") .. " " .. vim.o.shell
  end
end

--- Other autocmds of `:make` may run commands of their own, which are logged too.
---@param lines string[]
---@param pipes integer how many commands of the pipeline are those of 'shellpipe'
---@param shell_error integer
---@return integer?
local function status_in(lines, pipes, shell_error)
  local pipelines = {}
  for _, line in ipairs(lines) do
    local statuses = vim.split(line, " ")
    if pipes > 0 and #statuses > pipes + 1 then
      table.insert(pipelines, statuses)
    end
  end
  if #pipelines == 1 and pipelines[1][1] == "0" then
    return tonumber(pipelines[1][#pipelines[1] - pipes])
  elseif #pipelines == 1 then
    return tonumber(pipelines[1][1])
  elseif #pipelines == 0 and #lines <= 2 then
    -- The shell ended before it came to the pipe, or there is none.
    return shell_error
  end
end

--- Call it just before `:make` runs its shell.
---@return PlayerOne.Probe
function M.probe()
  local pipe = vim.o.shellpipe
  local _, pipes = pipe:gsub("|", "")
  local tells_status = pipes == 0 or pipe:find("%f[%w]exit%f[%W]") ~= nil
  local log = vim.fn.tempname()
  local option, ours
  if not pipe:find("[;\n]") and not pipe:find("&&") then
    option, ours = logging_option(log)
  end
  local users = option and vim.o[option]
  if option then
    -- With NO_CLOBBER, zsh appends only to a file that exists.
    pcall(vim.fn.writefile, {}, log)
    vim.o[option] = ours
  end

  return {
    read = function(shell_error)
      local lines = vim.fn.filereadable(log) == 1 and vim.fn.readfile(log) or {}
      if #lines > 0 then
        return status_in(lines, pipes, shell_error)
      elseif tells_status or shell_error ~= 0 then
        return shell_error
      end
    end,
    remove = function()
      if option and vim.o[option] == ours then
        vim.o[option] = users
      end
      os.remove(log)
    end,
  }
end

return M
