--- Detects `paste` and `delete`: by their keys and commands, or else by the edit that a plugin has made.
local editor_state = require("player-one.action.editor_state")
local effects = require("player-one.features.detect.effects")
local keycodes = require("player-one.action.keycodes")
local text_edits = require("player-one.features.detect.text_edits")
local tracker = require("player-one.action.tracker")
local unnamed = require("player-one.features.detect.unnamed_register")

local M = {}

local PUT_KEYS = keycodes.set("p P <MiddleMouse>")
--- After these, `p` is a character to find, or the name of a register or a mark.
local TAKES_A_NAME = keycodes.set([[f F t T " ' ` m]])
local CTRL_R = "\18"

--- What one action has done with registers.
---@class PlayerOne.RegisterUses
---@field action? PlayerOne.Action
---@field deletions integer how often it deleted into a register
---@field has_filled? boolean it yanked or deleted into one
---@field has_discarded? boolean it used the black hole register
---@field has_put? boolean
---@field put? { register: string, text: string } what it put, if it may have filled that register itself

---@type PlayerOne.RegisterUses
local last = { deletions = 0 }
--- The last key was one of `TAKES_A_NAME`, and not itself a name.
local awaits_name = false

---@param action PlayerOne.Action
---@return PlayerOne.RegisterUses
local function uses_of(action)
  if last.action ~= action then
    last = { action = action, deletions = 0 }
  end
  return last
end

---@param register string
---@return string
local function value_of(register)
  return register == '"' and unnamed.value() or vim.fn.getreg(register)
end

---@param action PlayerOne.Action
local function on_put(action)
  local uses, register = uses_of(action), vim.v.register:match("%l") or '"'
  -- Code may have set the register without a yank: a named one, or any from Insert mode or after its prompt.
  local may_have_set = action.ran_code and (register ~= '"' or not editor_state.takes_commands(action.before.mode))
  uses.has_put, uses.put = true, nil
  if uses.has_filled or may_have_set then
    uses.put = { register = register, text = value_of(register) }
  end
end

--- Whether a script has read the action's last key in Insert mode. What it then puts is typing, such as two quotes.
---@param action PlayerOne.Action
---@return boolean
local function answers_script(action)
  return not action.mapped and action.typed_in ~= nil and editor_state.mode_group(action.typed_in) == "insert"
end

---@type PlayerOne.KeyHook
function M.key(action, key, mode, previous)
  local is_name = awaits_name and TAKES_A_NAME[previous]
  awaits_name = TAKES_A_NAME[key] and not is_name and editor_state.takes_commands(mode)
  if editor_state.mode_group(mode) == "insert" then
    -- Mappings use CTRL-R = to run code.
    if previous == CTRL_R and key ~= "=" then
      on_put(action)
    end
  elseif PUT_KEYS[key] and editor_state.takes_commands(mode) and not is_name then
    if not answers_script(action) then
      on_put(action)
    end
  elseif vim.v.register == "_" then
    uses_of(action).has_discarded = true
  end
end

function M.TextYankPost()
  unnamed.note_yank()
  local action = tracker.unresolved()
  if not action then
    return
  end
  local uses = uses_of(action)
  uses.has_filled = true
  if vim.api.nvim_eval("v:event.operator") ~= "y" then
    uses.deletions = uses.deletions + 1
    effects.add("delete")
  end
end

---@param row integer from 0
---@return string
local function line_at(row)
  return vim.api.nvim_buf_get_lines(0, row, row + 1, false)[1] or ""
end

--- Whether the edit only adds the unnamed register's text, as when a plugin puts through the API.
---@param splice PlayerOne.Splice
---@return boolean
local function adds_register(splice)
  if splice.added < 2 or splice.removed > 0 then
    return false
  end
  local was_moved = text_edits.any_splice(function(other)
    return other.removed == splice.added
  end)
  if was_moved then
    return false
  end
  local text = unnamed.text_of_length(splice.added)
  if not text or not text:find("%S") then
    return false
  end
  local empty_lines, first_line = text:match("^(\n*)([^\n]+)")
  local column = empty_lines == "" and splice.column or 0
  return vim.startswith(line_at(splice.row + #empty_lines):sub(column + 1), first_line)
end

--- Whether the removal spans lines or follows text on its line, which excludes a change of indentation.
---@param splice PlayerOne.Splice
---@return boolean
local function removes_text(splice)
  return splice.removed_rows > 0 or line_at(splice.row):sub(1, splice.column):find("%S") ~= nil
end

--- Whether a script has only passed text through the register, as vim-surround does. It has then restored the
--- register, or has put the text back after deleting what was around it.
---@param action PlayerOne.Action
---@return boolean
local function only_passed_text(action)
  local uses = uses_of(action)
  if uses.has_put and action.ran_code and uses.deletions > 1 then
    return true
  end
  return uses.put ~= nil and uses.put.text ~= value_of(uses.put.register)
end

---@type PlayerOne.InferHook
function M.infer(action, now, inference)
  local before, uses = action.before, uses_of(action)
  if not editor_state.edited(before, now) or text_edits.undo_direction(before, now) then
    return
  elseif only_passed_text(action) then
    inference.exclude("delete")
    inference.exclude("TextYankPost")
    return
  end
  if now.line_count > before.line_count then
    -- The buffer grew, so any deletion was only a step, as in a mapping that opens a line and rewrites it.
    inference.exclude("delete")
    if uses.deletions > 0 then
      inference.exclude("TextYankPost")
    end
  end
  if uses.has_put or action.commands.put or action.commands.iput then
    return inference.add("paste")
  elseif uses.has_discarded then
    return inference.add("delete")
  end
  -- No key or command says what happened, so look at the edit. Ignore typing, and plugins that redraw their own buffer.
  if before.mode_group == "insert" or not editor_state.is_document() then
    return
  elseif (action.ran_code or action.mapped) and text_edits.any_splice(adds_register) then
    inference.add("paste")
  elseif text_edits.only_removed() and text_edits.any_splice(removes_text) then
    inference.add("delete")
  end
end

return M
