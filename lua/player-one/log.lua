--- The lines of `:PlayerOne log`, as `lines`.
return { lines = require("player-one.base.log").lines() }
