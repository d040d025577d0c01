--- Public: what scripts call through Neovim's server, as in `require("player-one.agent").report("attention")`.
return require("player-one.features.alerts.receiver")
