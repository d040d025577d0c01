--- The entry point of `:checkhealth player-one`.
return require("player-one.features.ui.health")
