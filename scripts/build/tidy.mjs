// Deletes the builds and packages that nobody uses.
import fs from "node:fs";
import { posix } from "node:path";
import { claimedBuilds, release } from "../../rplugin/node/player-one/builds.js";
import { readCurrent } from "./current.mjs";
import { list, remove } from "./files.mjs";
import { DIST, HOME, INSTALL_STAMP, MARKER_PREFIX } from "./layout.mjs";
import { findPackages } from "./packages.mjs";

/** While this file exists, each new host asks for another clean-up. */
const LEFTOVERS = `${MARKER_PREFIX}leftovers`;

/** @param {string} path */
const isPackages = (path) => posix.basename(path).startsWith("packages-");

/** @param {string} path */
const isBuild = (path) => posix.basename(path).startsWith("host-");

/** Everything in dist/ that may be deleted at some time. */
function candidates() {
  const top = list(DIST).filter((path) => path !== `${DIST}/current.json`);
  return [...top.filter(isPackages).flatMap(list).filter(isBuild), ...top];
}

/** Whether `path` is or contains one of `folders`. @param {string} path @param {(string | undefined)[]} folders */
const containsAny = (path, folders) => folders.some((folder) => `${folder}/`.startsWith(`${path}/`));

/** @param {string} path */
function removeCandidate(path) {
  // The stamp goes first, so that half-deleted packages are not taken for complete ones.
  if (isPackages(path) && !remove(`${path}/${INSTALL_STAMP}`)) return;
  remove(path);
}

export function tidy() {
  // Folders are listed before claims are read, so that one that is claimed and created in between is not deleted.
  const found = candidates();
  release(HOME, process.pid);
  const claimed = claimedBuilds(HOME).map((build) => `${DIST}/${build}`);
  // After a failed build, the packages are kept for the next try.
  const wanted = [readCurrent()?.folder, findPackages()];
  for (const path of found) {
    if (!containsAny(path, [...wanted, ...claimed])) removeCandidate(path);
  }
  const isDone = candidates().every((path) => containsAny(path, wanted));
  if (isDone) remove(LEFTOVERS);
  else fs.writeFileSync(LEFTOVERS, "");
}
