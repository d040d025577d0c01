-- Defines the commands and the <Plug> mappings. Their code is loaded on first use.
if vim.g.loaded_player_one then
  return
end
vim.g.loaded_player_one = true

local function commands()
  return require("player-one.features.ui.commands")
end

---@param name string
---@param prefix string put before its arguments to form a `:PlayerOne` command line
---@param description string
local function with_arguments(name, prefix, description)
  local function run(args)
    commands().run(prefix .. args.args)
  end
  local function complete(_, line, column)
    local arguments = line:sub(1, column):gsub("^.-Pl%a*!?%s+", "", 1)
    return commands().complete(prefix .. arguments)
  end
  vim.api.nvim_create_user_command(name, run, { nargs = "*", desc = description, complete = complete })
end

with_arguments("PlayerOne", "", "Control player-one")
with_arguments("PlayerOneLoad", "load ", "The same as :PlayerOne load")
for suffix, subcommand in pairs({
  Enable = "enable",
  Disable = "disable",
  Toggle = "toggle",
  Update = "build",
  ClearCache = "clear-cache",
}) do
  vim.api.nvim_create_user_command("PlayerOne" .. suffix, function()
    commands().run(subcommand)
  end, { bang = suffix == "ClearCache", desc = "The same as :PlayerOne " .. subcommand })
end

for name, line in pairs({
  toggle = "toggle",
  mute = "mute toggle",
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
