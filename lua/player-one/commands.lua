--- The commands of version 1.0.0 load this at their first use, which may come after an update.
local release_1 = require("player-one.host.release_1")

if not release_1.is_loaded() then
  return require("player-one.ui.commands")
end
release_1.preload()
local load_commands = release_1.load("lua/player-one/commands.lua")
if not load_commands then
  error("player-one has been updated since this editor started; restart Neovim", 0)
end
return load_commands()
