--- The script that agents' hooks and `player-one alert` run, in a Neovim of its own, so that it needs neither a shell
--- nor Node. The launcher, hook.lua in the shared folder, leads here:
---
---     nvim --clean --headless -u LAUNCHER +q WORD
---
--- WORD is an agent, which sends its event on standard input, or else an alert or an exit status.
vim.opt.runtimepath:prepend(vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h"))
-- Counted from the end, because `nvim` may be a script that puts arguments of its own first.
local launcher, _, word = unpack(vim.v.argv, #vim.v.argv - 2)
-- An agent may have another environment than the user's editors.
vim.env.XDG_STATE_HOME = vim.fn.fnamemodify(launcher, ":p:h:h")

local ok, status = pcall(function()
  return require("player-one.features.alerts.caller").run(launcher, word)
end)
vim.cmd("cquit " .. (ok and status or 0))
