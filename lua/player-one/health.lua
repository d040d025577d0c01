--- Where `:checkhealth player-one` looks.
return require("player-one.ui.health")
