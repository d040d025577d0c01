--- Public: the playing functions, under the module name that callbacks for jackplus-xyz/player-one.nvim require.
return require("player-one.features.play.playback")
