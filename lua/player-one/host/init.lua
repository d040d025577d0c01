--- The shim as it is seen from outside: the host's process calls `receive`, and scripts may read `state`.
local life = require("player-one.host.life")

return setmetatable({ receive = require("player-one.host.channel").receive }, {
  __index = function(_, key)
    if key == "state" then
      return life.state()
    end
  end,
})
