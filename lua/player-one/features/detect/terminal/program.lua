--- Decides from a command line whether a program is interactive. Quitting such a program is neither a success nor a
--- failure.
local program_name = require("player-one.base.path").program_name
local set = require("player-one.base.set")

local M = {}

local SHELLS = set("sh bash dash ash ksh mksh zsh fish csh tcsh nu elvish xonsh pwsh powershell cmd")
--- These are interactive unless they are given a script.
local INTERPRETERS = set("python ipython node deno lua luajit irb ghci julia r iex utop sqlite psql")
local FULL_SCREEN = set([[lazygit lazydocker gitui tig fzf sk less more man top htop btop k9s ranger yazi lf nnn vifm mc
  vi vim nvim nano emacs hx tmux screen zellij]])
--- These run the program that follows them.
local PREFIXES = set("env exec command sudo nice time")
local TAKES_A_VALUE = set("--rcfile --init-file -o -O -C --init-command -ExecutionPolicy")

--- The words of the last command in a shell line. Quoting is ignored, which at worst leaves a program unrecognized.
---@param line string
---@return string[]
local function last_command(line)
  local words = {}
  for part in line:gmatch("[^;&|\n]+") do
    if part:find("^%s*[^#%s]") then
      words = vim.split(vim.trim((part:gsub("[\"']", ""))), "%s+")
    end
  end
  return words
end

---@param words string[]
---@return string name, string[] arguments
local function program_of(words)
  for i, word in ipairs(words) do
    local name = program_name(word)
    if word == "$SHELL" then
      name = "sh"
    end
    if not PREFIXES[name] and not word:find("^[%w_]+=") and not word:find("^%-") then
      return name, vim.list_slice(words, i + 1)
    end
  end
  return "", {}
end

--- The index of the first argument that is not an option, and the option before it.
---@param arguments string[]
---@return integer? index, string? option
local function first_operand(arguments)
  for i, word in ipairs(arguments) do
    if not word:find("^[-+]") and not word:find("^/%a$") and not TAKES_A_VALUE[arguments[i - 1]] then
      return i, arguments[i - 1]
    end
  end
end

--- Whether an option gives an interpreter its work without an operand, as in `node --test` or `python -mpytest`.
---@param arguments string[]
---@return boolean
local function has_batch_option(arguments)
  for _, word in ipairs(arguments) do
    if word == "--test" or word:find("^%-%-run=") or word:find("^%-%-eval=") or word:find("^%-m%a") then
      return true
    end
  end
  return false
end

--- The script of a call such as `sh -c SCRIPT`.
---@param words string[]
---@return string?
local function script_of(words)
  local name, arguments = program_of(words)
  -- 'shellcmdflag' may hold anything, even code for the shell.
  if SHELLS[name] and #words > 2 and table.concat(words, " ", 2, #words - 1) == vim.trim(vim.o.shellcmdflag) then
    return words[#words]
  end
  local index, option = first_operand(arguments)
  if SHELLS[name] and option and (option:find("^[-/]%a*c$") or option:lower() == "-command") then
    return table.concat(arguments, " ", index)
  end
end

---@param words string[]
---@return boolean
function M.is_interactive(words)
  local script = script_of(words)
  if script then
    return M.is_interactive_line(script)
  end
  local name, arguments = program_of(words)
  if SHELLS[name] then
    return first_operand(arguments) == nil
  elseif INTERPRETERS[name:gsub("[%d.]+$", "")] then
    return first_operand(arguments) == nil and not has_batch_option(arguments)
  end
  return FULL_SCREEN[name] == true
end

---@param line string as typed into a shell
---@return boolean
function M.is_interactive_line(line)
  return M.is_interactive(last_command(line))
end

--- The command as the user gave it.
---@param words string[]
---@return string
function M.describe(words)
  return script_of(words) or table.concat(words, " ")
end

return M
