// Chooses the build that an editor runs, claims it against deletion, and loads a bundle after checking Node's version.
const { join, relative, sep } = require("node:path");
const { canBuild, claim, readCurrent, release } = require("./builds.js");

const DIST = join(__dirname, "dist");
/** The shim recognizes this exit code. */
const OLD_NODE = 86;

/** @param {boolean} [isOptional] the exit is then no failure */
function exitIfNodeIsOld(isOptional) {
  if (Number.parseInt(process.versions.node, 10) >= 20) return;
  console.error(`player-one needs Node.js 20 or later; this is ${process.version}`);
  process.exit(isOptional ? 0 : OLD_NODE);
}

/** Checks Node's version first, because an old one could not even parse the bundle. @param {string} path */
function loadBundle(path) {
  exitIfNodeIsOld();
  return require(path);
}

/** @param {string} build relative to dist/ @param {number} editorPid */
function claimForEditor(build, editorPid) {
  if (!editorPid || !canBuild(__dirname)) return;
  try {
    claim(__dirname, build, editorPid);
    release(__dirname, editorPid, build);
  } catch (error) {
    // A full disk should not stop the sound.
    console.error(`cannot claim the build: ${error}`);
  }
}

/**
 * Returns the folder of the build that an editor should run, and keeps that build from being deleted.
 * @param {string} requested a build's folder, or "" for the current build
 * @param {number} editorPid
 * @param {number} protocol the protocol number of the editor's shim
 * @returns {string}
 */
function chooseBuild(requested, editorPid, protocol) {
  if (requested) {
    claimForEditor(relative(DIST, requested).replaceAll(sep, "/"), editorPid);
    return requested;
  }
  const current = readCurrent(__dirname);
  if (current?.protocol !== protocol) throw new Error("the plugin has been updated; restart Neovim");
  claimForEditor(current.folder, editorPid);
  // A build that has just finished may have missed the claim, and be deleting this folder.
  if (readCurrent(__dirname)?.folder !== current.folder) return chooseBuild("", editorPid, protocol);
  return join(DIST, current.folder);
}

module.exports = { DIST, chooseBuild, exitIfNodeIsOld, loadBundle };
