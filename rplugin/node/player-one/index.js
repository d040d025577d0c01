const load = require("./load.js");

if (require.main === module) load("host").serve();
else module.exports = (/** @type {unknown} */ plugin) => load("host").register(plugin);
