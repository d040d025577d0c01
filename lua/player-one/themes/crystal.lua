return require("player-one.theme.builtin").load("crystal")
