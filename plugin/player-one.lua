if vim.g.loaded_player_one then
  return
end
vim.g.loaded_player_one = true

---@param name string
---@param prefix string what goes before its arguments to make a `:PlayerOne` command line
---@param nargs string
local function command(name, prefix, nargs)
  vim.api.nvim_create_user_command(name, function(args)
    require("player-one.ui.commands").run(prefix .. args.args)
  end, {
    nargs = tonumber(nargs) or nargs,
    bang = name == "PlayerOneClearCache",
    desc = prefix == "" and "Control player-one" or "The same as :PlayerOne " .. prefix,
    complete = nargs ~= "0" and function(_, line, column)
      return require("player-one.ui.commands").complete(prefix .. line:sub(1, column):gsub("^.-Pl%a*!?%s+", "", 1))
    end or nil,
  })
end

command("PlayerOne", "", "*")
command("PlayerOneLoad", "load ", "*")
for suffix, subcommand in pairs({
  Enable = "enable",
  Disable = "disable",
  Toggle = "toggle",
  Update = "build",
  ClearCache = "clear-cache",
}) do
  command("PlayerOne" .. suffix, subcommand, "0")
end

for name, line in pairs({
  toggle = "toggle",
  stop = "stop",
  ["volume-up"] = "volume +0.05",
  ["volume-down"] = "volume -0.05",
}) do
  vim.api.nvim_set_keymap(
    "",
    "<Plug>(player-one-" .. name .. ")",
    "<Cmd>PlayerOne " .. line .. "<CR>",
    { noremap = true }
  )
end
