// What a build is made from.
import fs from "node:fs";
import { hash, list, read } from "./files.mjs";

export const LOCK_FILE = "package-lock.json";
const PROTOCOL = "lua/player-one/host/protocol.lua";
const SOURCES = ["src", "scripts/build.mjs", "scripts/build", "package.json", PROTOCOL];

/**
 * @typedef {object} Inputs
 * @property {string[]} paths the shim compares their times with the build's
 * @property {string} sources a hash of all but the lock file
 * @property {string} lock a hash of the lock file, or "" in a tarball, which has none
 * @property {number} protocol
 */

/** Leaves out what editors and file managers leave beside a source. @param {string} path @returns {string[]} */
function sourcesAt(path) {
  if (/\.(ts|mjs|json|lua)$/.test(path)) return [path];
  if (!fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [];
  return list(path).sort().flatMap(sourcesAt);
}

/** @returns {Inputs} */
export function describeInputs() {
  const lock = read(LOCK_FILE);
  return {
    paths: [...SOURCES, LOCK_FILE],
    sources: hash(SOURCES.flatMap(sourcesAt).flatMap((path) => [path, read(path)])),
    lock: lock && hash([lock]),
    protocol: Number(/^return (\d+)/m.exec(read(PROTOCOL))?.[1]),
  };
}

/** @param {Inputs | undefined} built @param {Inputs} now */
export function isBuiltFrom(built, now) {
  if (built?.sources !== now.sources) return false;
  return now.lock === "" || built.lock === now.lock;
}
