return require("player-one.theme.find").builtin("synth")
