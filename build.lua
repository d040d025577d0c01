-- Builds the host. lazy.nvim runs this file in a coroutine after each install and update.
local root = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h")

-- A server needs no host, since the desktop plays its sounds. Elsewhere, `setup` says that Node is missing.
if vim.fn.executable("node") == 0 then
  return
end

local command = { "node", root .. "/scripts/build.mjs", "--if-stale" }
if vim.env.SSH_CONNECTION then
  table.insert(command, "--optional")
end
local output, code = {}, nil
local function collect(_, lines)
  vim.list_extend(output, lines)
end
-- The plugin's own modules cannot be used here, because the loaded ones are from before the update.
vim.fn.jobstart(command, {
  cwd = root,
  env = { NODE_OPTIONS = "", PLAYER_ONE_NODE_OPTIONS = vim.env.NODE_OPTIONS },
  detach = vim.fn.has("win32") == 0,
  on_stdout = collect,
  on_stderr = collect,
  on_exit = function(_, status)
    code = status
  end,
})
local thread, is_main = coroutine.running()
while not code do
  if thread and not is_main then
    coroutine.yield()
  else
    vim.wait(50)
  end
end
if code ~= 0 then
  error(vim.trim(table.concat(output, "\n")), 0)
end
