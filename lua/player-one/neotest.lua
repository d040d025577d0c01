--- Public: a consumer for neotest, used as `consumers = { player_one = require("player-one.neotest") }`.
local integrations = require("player-one.features.detect.integrations")

---@param client table
---@return table
return function(client)
  integrations.load("neotest")
  integrations.call("neotest", "consume", client)
  return {}
end
