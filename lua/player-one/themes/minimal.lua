return require("player-one.theme.builtin").load("minimal")
