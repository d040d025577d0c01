-- lazy.nvim runs this in a coroutine after each install and update.
local root = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h")
if vim.fn.executable("node") == 0 then
  error("player-one needs Node.js 20 or later with npm (https://nodejs.org)", 0)
end

local output, code = {}, nil
local function collect(_, lines)
  vim.list_extend(output, lines)
end
vim.fn.jobstart({ "node", root .. "/scripts/build.mjs", "--if-stale" }, {
  cwd = root,
  on_stdout = collect,
  on_stderr = collect,
  on_exit = function(_, status)
    code = status
  end,
})
while not code do
  if coroutine.running() then
    coroutine.yield()
  else
    vim.wait(50)
  end
end
if code ~= 0 then
  error(vim.trim(table.concat(output, "\n")), 0)
end
