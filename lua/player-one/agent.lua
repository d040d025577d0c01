--- Public: what a coding agent's hook calls, as `require("player-one.agent").report("attention")`.
return { report = require("player-one.features.detect.integrations.agent_hooks").report }
