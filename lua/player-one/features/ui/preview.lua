--- `:PlayerOne preview`: plays each sound of a theme, and shows its name.
local audition = require("player-one.features.ui.audition")
local playback = require("player-one.features.play.playback")
local report = require("player-one.base.report")
local request = require("player-one.host.request")
local resolve = require("player-one.theme.resolve")
local supervisor = require("player-one.host.supervisor")

local M = {}

local PAUSE_MS = 350
--- The second result of `vim.wait` after Ctrl-C.
local INTERRUPTED = -2

--- Discards typed keys, so that they are not executed.
---@return boolean has_key whether there were any
local function discard_keys()
  local has_key = false
  while vim.fn.getchar(0) ~= 0 do
    has_key = true
  end
  return has_key
end

---@param entry PlayerOne.Entry
---@return boolean is_cancelled whether the user has ended the preview
local function play(entry)
  local sound = audition.as_one_sound(entry.sound or "click", entry)
  local handle = playback.play(sound, vim.tbl_extend("force", entry.opts, { loop = false, delay = 0 }))
  -- Reading the handle's fields would hide a CTRL-C that comes while the sound is loading.
  local live, problem = request.ask("inspect", { id = handle.id })
  if problem == "interrupted" then
    handle:stop()
    return true
  end
  local seconds = type(live) == "table" and (live.duration or 0) / live.pitch or 0
  -- CTRL-C may make `getchar()` throw.
  local ok, has_key, why = pcall(vim.wait, seconds * 1000 + PAUSE_MS, discard_keys, 10)
  handle:stop()
  return not ok or has_key or why == INTERRUPTED
end

--- Any key ends the preview.
---@param source PlayerOne.ThemeSource
function M.play(source)
  supervisor.start()
  if supervisor.status() == "building" then
    return report.info("the sound host is being built; try again when that is done")
  end
  local resolved, cause = resolve.merge_with_packs(source)
  if not resolved then
    return report.error(assert(cause))
  end
  for i, entry in ipairs(resolved.entries) do
    local names = table.concat(vim.list_extend(vim.list_slice(entry.signals), entry.events), ", ")
    local count = ("%d/%d "):format(i, #resolved.entries)
    vim.api.nvim_echo({ { count, "Comment" }, { names:sub(1, vim.v.echospace - 8) } }, false, {})
    vim.cmd("redraw")
    if play(entry) then
      break
    end
  end
  vim.api.nvim_echo({ { "" } }, false, {})
end

return M
