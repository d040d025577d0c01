--- Keeps this editor's record, a file in the folder that all of the user's editors share. Agents' hooks and the command
--- line read it to find the editor, and to sound as it did after it has quit. src/shared/editor-record.ts has its type.
local ROOT = require("player-one.base.path").ROOT
local channel = require("player-one.host.channel")
local compat = require("player-one.base.compat")
local files = require("player-one.base.files")
local log = require("player-one.base.log")
local options = require("player-one.base.options")
local path = require("player-one.base.path")
local quiet = require("player-one.theme.quiet")
local restore = require("player-one.host.restore")
local shared_files = require("player-one.base.shared_files")
local supervisor = require("player-one.host.supervisor")
local tracker = require("player-one.action.tracker")

local uv = compat.uv

local M = {}

--- Agents' settings name this file, because the plugin's folder may move. src/hooks/command.ts writes the same.
local LAUNCHER = ("pcall(dofile, %q)\n"):format(ROOT .. "/lua/player-one/hook.lua")

--- A laptop's name changes with the network, and its earlier records then seem to be another machine's.
local FOREIGN_RECORD_SECONDS = 30 * 24 * 3600

local state = {
  ---@type PlayerOne.LoadedTheme?
  theme = nil,
  --- When the editor started or last gained the focus, from `uv.hrtime()`.
  focused_at = uv.hrtime(),
  --- What the file holds.
  written = "",
}

---@return table
local function describe()
  local record = {
    server = vim.v.exiting == vim.NIL and vim.v.servername or nil,
    folders = { vim.fn.getcwd(), vim.bo.buftype == "" and vim.fn.expand("%:p:h") or nil },
    neovim = path.neovim(),
    is_enabled = options.current().is_enabled and not options.is_off(vim.g.player_one),
    is_remote = supervisor.is_remote(),
    desktop = supervisor.desktop_identity(),
    settings = restore.settings(),
    present = options.current().quiet.present,
  }
  if package.loaded["player-one.features.signals"] then
    record.alerts = require("player-one.features.signals.alert_sounds").of(state.theme)
  end
  return record
end

local function remove_old_records()
  for _, record in ipairs(shared_files.records()) do
    local has_expired = record.is_running == nil and os.time() - record.visited_at > FOREIGN_RECORD_SECONDS
    if record.is_running == false or has_expired then
      uv.fs_unlink(record.file)
    end
  end
end

--- The file's time is that of the user's last visit, so the newest record is that of the last editor.
local function write_record()
  local file, bytes = shared_files.own_record(), vim.mpack.encode(describe())
  if state.written == "" then
    files.write(shared_files.path("hook.lua"), LAUNCHER, "private")
    remove_old_records()
  end
  if bytes ~= state.written or not uv.fs_stat(file) then
    files.write(file, bytes, "private")
    state.written = bytes
  end
  local seconds_ago = math.min(tracker.idle_seconds(), (uv.hrtime() - state.focused_at) / 1e9)
  local visited_at = channel.now() / 1000 - seconds_ago
  uv.fs_utime(file, visited_at, visited_at)
end

local function save()
  -- sudo may keep the user's home, where root's files would lock them out.
  local is_foreign_home = compat.getenv("SUDO_USER") and (uv.fs_stat(uv.os_homedir() or "") or {}).uid ~= uv.getuid()
  if not state.theme or is_foreign_home or (state.written == "" and not quiet.is_audible()) then
    return
  end
  local ok, err = pcall(write_record)
  if not ok then
    log.add("cannot write the editor's record: " .. tostring(err))
  end
end

--- The time of the last key is noted at `CursorHold`, since many terminals do not report the focus.
local function watch()
  local events = { "FocusGained", "FocusLost", "DirChanged", "UIEnter", "VimLeavePre" }
  events[#events + 1] = options.current().is_enabled and "CursorHold" or nil
  vim.api.nvim_create_autocmd(events, {
    group = vim.api.nvim_create_augroup("PlayerOneRecord", { clear = true }),
    desc = "Tell agents' hooks about this editor",
    callback = function(args)
      if args.event == "FocusGained" or args.event == "UIEnter" then
        state.focused_at = uv.hrtime()
      end
      save()
    end,
  })
end

local function update()
  watch()
  save()
end

options.on_change(vim.schedule_wrap(update))
-- A new host may be on another desktop.
restore.set("record", vim.schedule_wrap(save))

---@param theme PlayerOne.LoadedTheme
function M.set_theme(theme)
  state.theme = theme
  vim.schedule(update)
end

return M
