--- Finds the exit status that the `tee` in 'shellpipe' hides from `:make`. For that one command, 'shellpipe' gets an
--- addition, which runs after the user's pipeline and creates a file that is named after its statuses.
local path = require("player-one.base.path")
local uv = require("player-one.base.compat").uv

local M = {}

--- It ends with the pipeline's status. The `&&` keeps traps and `set -e` from acting on that a second time, and the
--- redirection hides it from `set -x`.
local BOURNE = [[{ (s=$? p=$(echo "${STATUSES[@]}"); : >FOLDER/"$s $p"; exit "$s") && :; } 2>/dev/null]]
--- By shell. bash and fish quote the line at fault in their errors, and zsh counts the lines.
local ADDITIONS = {
  bash = "\n" .. BOURNE:gsub("STATUSES", "PIPESTATUS"),
  zsh = "; " .. BOURNE:gsub("STATUSES", "pipestatus"),
  fish = '\nexit 9>FOLDER/"$status $pipestatus"',
}

--- The addition for this shell, unless the command is built in a way that it could change.
---@return string?
local function addition()
  local is_plain_pipeline = vim.o.shellpipe:gsub("%%s", ""):gsub("[>|]&", ">"):find("^[%w /._<>|-]+$") ~= nil
  if not is_plain_pipeline or vim.o.shellpipe:find("||") or vim.o.shellquote .. vim.o.shellxquote ~= "" then
    return nil
  elseif vim.fn.match(vim.o.makeprg, [[\v(^|[;&|(])\s*(!|not)\s]]) >= 0 then
    -- A negation applies to the whole pipeline, and so inverts the status of `tee`.
    return nil
  end
  local shell = vim.fn.exepath(vim.o.shell:match('^"(.-)"') or vim.o.shell:match("^%S*"))
  return ADDITIONS[path.program_name(uv.fs_realpath(shell) or ""):match("^%a*")]
end

--- Call this just before `:make` runs the shell.
---@return fun(): integer?, integer? finish restores 'shellpipe', and gives the statuses of the shell and of the command
--- that feeds the pipe, if the shell has reported them
function M.probe()
  local original, code, folder = vim.o.shellpipe, addition(), vim.fn.tempname()
  local _, pipes = original:gsub("|", "")
  if pipes == 0 or not code or folder:find("[^%w/._@+\128-\255-]") or not uv.fs_mkdir(folder, tonumber("700", 8)) then
    return function() end
  end
  local extended = original .. (original:find("%%s") and "" or " %s") .. code:gsub("FOLDER", folder)
  vim.o.shellpipe = extended
  return function()
    local names = path.list(folder)
    vim.fn.delete(folder, "rf")
    if vim.o.shellpipe == extended then
      vim.o.shellpipe = original
    end
    if #names == 1 then
      local of_shell, pipeline = names[1]:match("^(%d*) (.*)")
      local statuses = vim.split(pipeline, " ")
      return tonumber(of_shell), tonumber(statuses[#statuses - pipes] or "")
    end
  end
end

return M
