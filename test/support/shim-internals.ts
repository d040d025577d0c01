// All that tests know of the shim's private modules, and of the source files that a simulated update changes.
// When that code is moved or renamed, only this file has to follow.

/** Lua expressions. */
export const SHIM = {
  isBuilding: `require("player-one.features.build.script").is_running()`,
  /** Sends the host a message by its name, and gives the answer. */
  ask: `require("player-one.host.request").ask`,
  hostStatus: `require("player-one.host.supervisor").status()`,
  /** The lines that `:PlayerOne log` shows. */
  log: `require("player-one.base.log").lines()`,
  /** Decides which desktop a remote editor belongs to, from what `login` and `socketFile` find. */
  ownership: `require("player-one.features.remote.ownership")`,
  login: `require("player-one.features.remote.login")`,
  socketFile: `require("player-one.features.remote.socket_file")`,
  /** Gives what is left of a message for a desktop that may be someone else's. */
  withhold: `require("player-one.features.remote.withhold").from`,
  /** Parses an escape sequence from a terminal. */
  parseSequence: `require("player-one.features.detect.terminal.sequences").parse`,
  /** Tells whether a command line starts a program that the user has to leave. */
  isInteractive: `require("player-one.features.detect.terminal.program").is_interactive_line`,
};

/** Lua that makes the plugin look unbuilt, with a build that ends when `FINISH()` is called. */
export const PRETEND_TO_BUILD = `local host = require("player-one.host.local_host")
  local check_newest = host.check_newest
  host.check_newest = function() return "missing" end
  require("player-one.features.build.script").run = function(_, _, on_built)
    function FINISH() host.check_newest = check_newest on_built(nil) end
  end`;

/** Lua that makes Neovim look like a build whose C variables cannot be read. */
export const HIDE_COUNTERS = `setmetatable(require("player-one.base.compat").counters, nil)`;

export const AUGROUPS = { detector: "PlayerOneDetect", mixer: "PlayerOneMixer", studio: "PlayerOneStudio" };

/** Paths from the plugin's root. */
export const SOURCES = {
  hostEntry: "src/rpc/main.ts",
  /** It has the field `node` of the host's status. */
  hostStatus: "src/rpc/handlers/system.ts",
  /** Any file of the host, and a folder in which to add one. */
  hostFile: "src/base/units.ts",
  hostFolder: "src/base",
  buildPart: "scripts/build/bundle.mjs",
  protocol: "lua/player-one/host/protocol.lua",
  themeHelpers: "lua/player-one/theme/compose.lua",
  statusLine: "lua/player-one/features/ui/status.lua",
  /** A module that loads at its first use, and the only file that requires it. */
  lazyModule: { name: "player-one.features.ui.log", user: "lua/player-one/features/ui/commands.lua" },
};
