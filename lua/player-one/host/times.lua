--- Looks for changed files in the background. A walk through the sources would hold up the editor for milliseconds.
local uv = require("player-one.base.compat").uv

local M = {}

---@param stat table
---@return number seconds
function M.of(stat)
  return stat.mtime.sec + stat.mtime.nsec / 1e9
end

--- Tells whether anything at or under these paths is newer. A folder's own time tells of a file that was deleted.
---@param paths string[] one at least
---@param time number
---@param on_answer fun(is_newer: boolean)
function M.any_newer(paths, time, on_answer)
  local pending, is_newer = 0, false

  local function finish_one()
    pending = pending - 1
    if pending == 0 then
      vim.schedule_wrap(on_answer)(is_newer)
    end
  end

  local visit

  ---@param path string
  local function visit_children(path)
    pending = pending + 1
    uv.fs_scandir(path, function(_, folder)
      if folder then
        for name in uv.fs_scandir_next, folder do
          visit(path .. "/" .. name)
        end
      end
      finish_one()
    end)
  end

  ---@param path string
  function visit(path)
    pending = pending + 1
    uv.fs_stat(path, function(_, stat)
      if stat and M.of(stat) > time then
        is_newer = true
      elseif stat and stat.type == "directory" then
        visit_children(path)
      end
      finish_one()
    end)
  end

  for _, path in ipairs(paths) do
    visit(path)
  end
end

return M
