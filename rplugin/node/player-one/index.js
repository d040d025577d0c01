const { loadHost } = require("./load.js");

/** @typedef {(message: unknown[]) => void} Handler */

/**
 * Runs inside Neovim's Node provider. The editor names its build when it starts a session, so none is loaded before.
 * @param {import("neovim").NvimPlugin} plugin
 */
function register(plugin) {
  /** @type {Map<unknown, Handler>} */
  const handlers = new Map();
  /** @type {Handler | undefined} */
  let handle;

  /** @param {string} [build] */
  function handlerOf(build) {
    if (!handlers.has(build)) {
      /** @type {(name: string, handler: Handler) => void} */
      const registerFunction = (_name, handler) => handlers.set(build, handler);
      loadHost(build).register({ nvim: plugin.nvim, registerFunction });
    }
    return handlers.get(build);
  }

  /** @type {Handler} */
  function forward(message) {
    if (message[0] === "start") handle = handlerOf(/** @type {string | undefined} */ (message[4]));
    handle?.(message);
  }
  plugin.registerFunction("PlayerOneHost", forward, { sync: false });
}

if (require.main === module) loadHost(process.argv[2]).serve();
else module.exports = register;
