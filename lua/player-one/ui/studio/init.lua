--- `:PlayerOne studio`: what its keys do. The host does all the arithmetic.
local channel = require("player-one.host.channel")
local library = require("player-one.play.library")
local picture = require("player-one.ui.studio.picture")
local window = require("player-one.ui.studio.window")
local ask = require("player-one.host.request").ask

local M = {}

local VOICE = "\1studio"

---@class PlayerOne.Studio
---@field window integer
---@field history table[] every version of the sound, as a jsfxr table
---@field at integer the version that is shown
---@field selected integer
---@field view table

---@type PlayerOne.Studio?
local studio

---@param note? string
local function draw(note)
  if studio then
    local line = (note or ""):gsub("%c", " ")
    window.show(studio.window, picture.draw(studio.view, studio.selected, line, window.room()))
  end
end

--- Asks for the picture again, and draws it.
---@param note? string
local function refresh(note)
  local view, message = ask("view", "sound", studio.history[studio.at], "columns", 2 * (window.room() - 2))
  if studio then
    studio.view = view or studio.view
    draw(message or note)
  end
end

--- Goes around the playing functions: the studio sounds even where the theme is switched off.
local function play()
  local sound = studio.history[studio.at]
  require("player-one.host.life").start()
  channel.send("play", { id = 0, mode = "play", sound = sound, opts = { voice = VOICE }, at = channel.now() })
end

--- Shows the outcome of something that may have failed.
---@param note string
---@param ok any
---@param message? string
local function conclude(note, ok, message)
  if not ok then
    require("player-one.base.report").error(message)
  end
  draw(ok and note or message)
end

---@param note string
---@param sound table|false
---@param message? string
local function change(note, sound, message)
  if not sound or not studio then
    return conclude(note, sound, message or "the studio was closed")
  elseif not vim.deep_equal(sound, studio.history[studio.at]) then
    studio.history = vim.list_extend(vim.list_slice(studio.history, 1, studio.at), { sound })
    studio.at = studio.at + 1
  end
  play()
  refresh(note)
end

---@param how table
local function edit(how)
  change("", ask("edit", "sound", studio.history[studio.at], "edit", how))
end

--- Runs `act` on the answer, unless there is none or the studio has closed meanwhile.
---@param opts table
---@param act fun(text: string)
local function prompt(opts, act)
  vim.ui.input(opts, function(text)
    if studio and text and vim.trim(text) ~= "" then
      act(vim.trim(text))
    end
  end)
end

---@param question string
---@return boolean
local function confirm(question)
  return vim.fn.confirm(question, "&Yes\n&No", 2) == 1
end

local function move(steps)
  studio.selected = (studio.selected - 1 + steps) % #studio.view.rows + 1
  draw()
end

local function adjust(steps)
  edit({ adjust = studio.view.rows[studio.selected].key, steps = steps })
end

local function travel(steps)
  studio.at = math.max(1, math.min(#studio.history, studio.at + steps))
  play()
  refresh()
end

local function preset(name)
  change(name, ask("draft", "sound", { preset = name }))
end

local function yank(format)
  local register = vim.v.register
  local text, message = library.encode(studio.history[studio.at], format)
  if text then
    vim.fn.setreg(register, text, "c")
    vim.fn.setreg('"', text, "c")
  end
  conclude(("yanked as %s to register %s"):format(format, register), text, message)
end

local function paste(text)
  change("pasted", ask("draft", "sound", text))
end

local function type_value()
  local row = studio.view.rows[studio.selected]
  prompt({ prompt = ("%s (%s): "):format(row.label, row.text) }, function(value)
    edit({ set = row.key, value = value })
  end)
end

local function write()
  prompt({ prompt = "Write WAV file: ", completion = "file" }, function(path)
    local exists = require("player-one.base.compat").uv.fs_stat(vim.fn.fnamemodify(path, ":p"))
    if not exists or confirm("Replace " .. path .. "?") then
      conclude("wrote " .. path, library.render(studio.history[studio.at], path))
    end
  end)
end

local function save()
  prompt({ prompt = "Save as: " }, function(name)
    local sound = studio.history[studio.at]
    local ok, message, taken = library.save(name, sound)
    if not taken then
      conclude("saved as " .. name, ok, message)
    elseif confirm("Replace the saved sound " .. name .. "?") then
      conclude("saved as " .. name, library.save(name, sound, { replace = true }))
    end
  end)
end

local function close()
  vim.api.nvim_win_close(studio.window, true)
end

--- Keys, their description, what they run, and its argument.
local KEYS = {
  { "j <Down>", "Next slider", move, 1 },
  { "k <Up>", "Previous slider", move, -1 },
  {
    "<Tab>",
    "Other column",
    function()
      move(math.ceil(#studio.view.rows / 2))
    end,
  },
  { "h <Left>", "Less", adjust, -1 },
  { "l <Right>", "More", adjust, 1 },
  { "H", "Much less", adjust, -10 },
  { "L", "Much more", adjust, 10 },
  { "i", "Type a value", type_value },
  { "<Space> <CR>", "Play", play },
  { "r", "Randomize", preset, "random" },
  { "m", "Mutate", edit, { mutate = true } },
  { "u", "Undo", travel, -1 },
  { "<C-r>", "Redo", travel, 1 },
  {
    "p",
    "Paste a link or JSON",
    function()
      paste(vim.fn.getreg(vim.v.register))
    end,
  },
  { "y", "Yank as Lua", yank, "lua" },
  { "J", "Yank as JSON", yank, "json" },
  { "U", "Yank as a link", yank, "link" },
  { "w", "Write a WAV file", write },
  { "s", "Save under a name", save },
  { "q <Esc>", "Close", close },
}

--- Takes what the terminal pastes while the studio has the focus. Returns a function that undoes this.
---@return fun()
local function catch_pastes()
  local outer, pasted = vim.paste, ""
  local function ours(lines, phase)
    if not studio or vim.api.nvim_get_current_win() ~= studio.window or vim.fn.mode() ~= "n" then
      return outer(lines, phase)
    end
    pasted = (phase > 1 and pasted or "") .. table.concat(lines, "\n")
    if phase == -1 or phase == 3 then
      vim.schedule(function()
        paste(pasted)
      end)
    end
    return true
  end
  vim.paste = ours
  return function()
    if vim.paste == ours then
      vim.paste = outer
    end
  end
end

---@param sound? PlayerOne.AnySound
function M.open(sound)
  if studio then
    vim.api.nvim_set_current_win(studio.window)
    if sound then
      paste(sound)
    end
    return
  end
  local draft, message = ask("draft", "sound", sound or "pickup")
  if not draft then
    return require("player-one.base.report").error(message)
  end
  local keys, stop_catching = vim.list_slice(KEYS), catch_pastes()
  for i, name in ipairs(ask("presets") or {}) do
    table.insert(keys, { tostring(i), "Preset: " .. name, preset, name })
  end
  local id, buffer = window.open(function()
    if studio then
      refresh()
    end
  end, function()
    studio = nil
    stop_catching()
    channel.send("stop", VOICE)
  end)
  local empty = { rows = { { label = "", position = 0, text = "" } }, outline = {}, duration = 0, peak = 0 }
  studio = { window = id, history = { draft }, at = 1, selected = 1, view = empty }
  for _, key in ipairs(keys) do
    for lhs in key[1]:gmatch("%S+") do
      vim.keymap.set("n", lhs, function()
        key[3](key[4])
      end, { buffer = buffer, nowait = true, desc = key[2] })
    end
  end
  play()
  refresh()
end

return M
