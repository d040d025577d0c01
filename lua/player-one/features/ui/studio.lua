--- The window of `:PlayerOne studio`, the sound editor. It forwards each key and paste to src/studio/ in the host,
--- paints the reply, and runs the command in it, such as a prompt, a yank or a change to the theme's sound.
local Float = require("player-one.features.ui.float")
local argument = require("player-one.features.ui.argument")
local audition = require("player-one.features.ui.audition")
local catalog = require("player-one.features.catalog")
local library = require("player-one.features.named_sounds")
local overrides = require("player-one.theme.overrides")
local prompts = require("player-one.features.ui.prompts")
local report = require("player-one.base.report")
local request = require("player-one.host.request")
local serialize = require("player-one.features.serialize")
local supervisor = require("player-one.host.supervisor")
local text = require("player-one.features.ui.text")
local theme = require("player-one.theme")
local uv = require("player-one.base.compat").uv

local M = {}

local SIZE = { max_width = 100, max_height = 26 }
local BUILD_POLL_MS = 200

--- `StudioReply` in src/studio/run.ts. `state` is opaque: it is stored here so that edits survive a crash of the host.
---@class PlayerOne.StudioReply
---@field state string
---@field screen { lines: PlayerOne.Line[], cursor: integer[] }
---@field keys { key: string, description: string }[]
---@field has_edits boolean
---@field target string|false the name of the theme's sound that is being edited
---@field command table|false what the editor has to do; see `COMMANDS`

local state = {
  --- Nil while the studio is closed.
  ---@type PlayerOne.Float?
  float = nil,
  --- The host's last reply. It outlives the window if that is closed with unsaved edits, as by `:q`.
  ---@type PlayerOne.StudioReply?
  reply = nil,
}

--- The theme's sound that is being edited, if the current theme still has it.
---@return PlayerOne.CatalogItem?
local function target_item()
  local item = state.reply and state.reply.target and catalog.find(theme.current(), state.reply.target)
  if item and item.entry.sound then
    return item
  end
end

---@param input table `Input` in src/studio/update.ts
---@return PlayerOne.StudioReply|false reply, string? err
local function ask_host(input)
  local width, height = Float.room(SIZE)
  local studio = {
    state = state.reply and state.reply.state,
    input = input,
    viewport = { width = width, height = height, ambiguous_is_wide = text.ambiguous_is_wide() },
    folder = uv.cwd() or ".",
    voice = audition.VOICE,
    register = vim.v.register,
    can_apply = target_item() ~= nil,
  }
  return request.ask("studio", { studio = studio })
end

local send

---@param answer string
local function send_answer(answer)
  send({ type = "answer", text = answer })
end

--- By the `type` of `EditorCommand` in src/studio/update.ts.
---@type table<string, fun(command: table)>
local COMMANDS = {
  input = function(command)
    -- Other kinds of completion call a function by its name, and the command may come from another machine.
    local completion = command.completion == "file" and "file" or nil
    prompts.input({ prompt = command.prompt, completion = completion }, send_answer)
  end,
  confirm = function(command)
    if prompts.confirm(command.prompt) then
      send_answer("yes")
    end
  end,
  yank = function(command)
    text.yank(command.text or serialize.to_lua(command.value))
  end,
  apply = function(command)
    local item = assert(target_item())
    local override = { kind = "sound", theme = theme.current().name, name = item.trigger, value = command.sound }
    override.configured = overrides.fingerprint(item.entry)
    theme.set_override(override)
  end,
  undefine = function(command)
    library.undefine(command.name)
  end,
  error = function(command)
    report.error(command.message)
  end,
}

---@param reply PlayerOne.StudioReply
local function paint(reply)
  state.float:show(reply.screen.lines, unpack(reply.screen.cursor))
end

--- Blocks until the host has replied, so that keys that were typed ahead stay in order.
---@param input table
function send(input)
  local float = state.float
  if not float or not state.reply then
    return
  end
  local reply, err = ask_host(input)
  if not reply then
    return report.error(assert(err))
  elseif state.float ~= float then
    -- The window was closed during the wait.
    return
  elseif input.type ~= "redraw" then
    state.reply = reply
  end
  paint(reply)
  if reply.command then
    COMMANDS[reply.command.type](reply.command)
  end
end

---@param pasted? string by default, the text of the register
local function paste(pasted)
  send({ type = "paste", text = pasted or vim.fn.getreg(vim.v.register) })
end

--- Redirects what the terminal pastes while the window has the focus.
---@param window integer
---@return fun() stop
local function catch_pastes(window)
  local original, pasted = vim.paste, ""
  local function replacement(lines, phase)
    if vim.api.nvim_get_current_win() ~= window or vim.fn.mode() ~= "n" then
      return original(lines, phase)
    end
    pasted = (phase > 1 and pasted or "") .. table.concat(lines, "\n")
    if phase == -1 or phase == 3 then
      vim.schedule_wrap(paste)(pasted)
    end
    return true
  end
  vim.paste = replacement
  return function()
    if vim.paste == replacement then
      vim.paste = original
    end
  end
end

--- Closes the studio, after confirming if there are edits. It sends no request, so that it works without a host.
---@param on_quit? fun()
local function quit(on_quit)
  if state.reply and state.reply.has_edits and not prompts.confirm("Discard your edits?") then
    return
  end
  state.reply = nil
  state.float:close()
  if on_quit then
    on_quit()
  end
end

---@param on_quit? fun()
---@return boolean ok
local function open_window(on_quit)
  local stop_catching_pastes
  local function on_close()
    if state.reply and state.reply.has_edits then
      report.info("the studio closed with unsaved edits; :PlayerOne studio restores them")
    else
      state.reply = nil
    end
    state.float = nil
    stop_catching_pastes()
    prompts.cancel()
    audition.stop()
  end
  local function redraw()
    send({ type = "redraw" })
  end
  state.float = Float.open({ name = "studio", size = SIZE, redraw = redraw, on_close = on_close })
  if not state.float then
    return false
  end
  stop_catching_pastes = catch_pastes(state.float.window)
  state.float:map({ { "q <Esc>", "Close", quit, on_quit }, { "p", "Paste a link or JSON", paste } })
  return true
end

--- What to edit: a command's argument, or one of the theme's sounds. With neither, the earlier edits or a new sound.
---@alias PlayerOne.StudioSubject { argument?: string, target?: string }

---@param subject PlayerOne.StudioSubject
---@return PlayerOne.StudioReply|false reply, string? err
local function open_in_host(subject)
  local sound, err
  if subject.argument then
    sound, err = argument.to_sound(subject.argument)
  end
  if err then
    return false, err
  end
  local item = catalog.find(theme.current(), subject.target)
  if not item then
    return ask_host({ type = "open", sound = sound })
  elseif not item.entry.sound then
    return false, item.name .. ": its entry has a callback and no sound"
  end
  local target = { name = item.name, mode = item.entry.mode, opts = item.entry.opts }
  return ask_host({ type = "open", sound = item.entry.sound, target = target })
end

---@param subject PlayerOne.StudioSubject
---@param on_quit? fun()
---@return boolean ok
local function show(subject, on_quit)
  local reply, err = open_in_host(subject)
  if not reply then
    return (report.error(assert(err)))
  elseif not state.float and not open_window(on_quit) then
    audition.stop()
    return false
  end
  state.reply = reply
  for _, binding in ipairs(reply.keys) do
    state.float:map({ { binding.key, binding.description, send, { type = "key", key = binding.key } } })
  end
  paint(reply)
  return true
end

---@param subject PlayerOne.StudioSubject
---@param float PlayerOne.Float
local function show_when_built(subject, float)
  vim.defer_fn(function()
    if state.float ~= float then
      return
    elseif supervisor.status() == "building" then
      show_when_built(subject, float)
    elseif not show(subject) and state.float == float then
      float:close()
    end
  end, BUILD_POLL_MS)
end

---@param subject PlayerOne.StudioSubject
---@param on_quit? fun() called after the user has closed the studio with its own key
function M.open(subject, on_quit)
  if state.float then
    vim.api.nvim_set_current_win(state.float.window)
  end
  supervisor.start()
  if supervisor.status() ~= "building" then
    if not state.float or next(subject) then
      show(subject, on_quit)
    end
  elseif not state.float and open_window(on_quit) then
    local message = " The sound host is being built. The studio starts when that is done; q closes it."
    state.float:show({ { { message } } }, 1, 1)
    show_when_built(subject, state.float)
  end
end

return M
