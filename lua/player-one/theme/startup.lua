--- Starts the theme at `setup`: directly, or through the feature `kept` if `:PlayerOne keep` has stored anything.
local channel = require("player-one.host.channel")
local path = require("player-one.base.path")
local restore = require("player-one.host.restore")
local theme = require("player-one.theme")
local uv = require("player-one.base.compat").uv

local M = {}

local KEPT = "player-one.features.kept"

--- Whether there are kept settings, or this editor may have changes to keep.
---@return boolean
local function needs_kept()
  return package.loaded[KEPT] ~= nil or uv.fs_lstat(path.kept_file()) ~= nil
end

local function follow_kept()
  if needs_kept() then
    require("player-one.features.kept").follow_file()
  end
end

local function ask_host_to_watch()
  channel.send("watch_kept", path.kept_file())
end

channel.on("kept_changed", follow_kept)

function M.start()
  restore.set("kept", ask_host_to_watch)
  if channel.is_open() then
    ask_host_to_watch()
  end
  -- For an editor without a host, and for a network file system, which reports no changes.
  vim.api.nvim_create_autocmd("FocusGained", {
    group = vim.api.nvim_create_augroup("PlayerOneKept", { clear = true }),
    desc = "Apply the settings that other editors have kept",
    callback = follow_kept,
  })
  if needs_kept() then
    require("player-one.features.kept").load()
  else
    theme.start()
  end
end

return M
