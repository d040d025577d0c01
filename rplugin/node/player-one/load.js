const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");

/** Version 1.0.0 kept its bundles in this folder itself. */
const DIST = join(__dirname, "dist");

/** The folder of the last good build. */
function currentBuild() {
  try {
    return join(DIST, JSON.parse(readFileSync(join(DIST, "current.json"), "utf8")).folder);
  } catch {
    return DIST;
  }
}

/** @param {string} path a bundle, which a Node that is too old could not even parse */
function load(path) {
  if (Number.parseInt(process.versions.node, 10) < 20) {
    console.error(`player-one needs Node.js 20 or later; this is ${process.version}`);
    process.exit(86);
  }
  return require(path);
}

/** @param {string} [build] an editor that names none has been open since version 1.0.0, and gets that host */
function loadHost(build) {
  if (build) return load(join(build, "host.js"));
  if (existsSync(join(DIST, "host.js"))) return loadHost(DIST);
  return loadHost(currentBuild());
}

module.exports = { currentBuild, load, loadHost };
