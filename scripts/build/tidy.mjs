// Clears away the builds and packages that nobody uses.
import fs from "node:fs";
import { posix } from "node:path";
import { readCurrent } from "./current.mjs";
import { list, remove } from "./files.mjs";
import { DIST, RECEIPT, RECORD } from "./layout.mjs";
import { findPackages } from "./packages.mjs";
import { filesToKeep, retireRootPackages } from "./release-1.mjs";
import { foldersInUse } from "./users.mjs";

/** While this is there, each editor that starts asks for another try. */
const LEFTOVERS = `${RECORD}leftovers`;

/** @param {string} path */
const isPackages = (path) => posix.basename(path).startsWith("packages-");

/** @param {string} path */
const isBuild = (path) => /^host[-.]/.test(posix.basename(path));

/** Everything in dist/ that may go at some time. */
function candidates() {
  const top = list(DIST).filter((path) => path !== `${DIST}/current.json`);
  return [...top.filter(isPackages).flatMap(list).filter(isBuild), ...top];
}

/** Whether `path` is one of `folders`, or holds one. @param {string} path @param {(string | undefined)[]} folders */
const covers = (path, folders) => folders.some((folder) => `${folder}/`.startsWith(`${path}/`));

/** @param {string} path */
function clear(path) {
  // Packages that are half gone must not pass for whole.
  if (isPackages(path) && !remove(`${path}/${RECEIPT}`)) return;
  remove(path);
}

export function tidy() {
  const found = candidates();
  const claimed = foldersInUse();
  // After a failed build, the packages are kept for the next try.
  const wanted = [readCurrent()?.folder, findPackages()];
  const kept = [...wanted, ...claimed, ...filesToKeep(claimed)];
  for (const path of found) {
    if (!covers(path, kept)) clear(path);
  }
  let isTidy = candidates().every((path) => covers(path, wanted));
  const rootIsUsed = wanted.includes(".") || list(DIST).some(isBuild);
  if (!rootIsUsed && !retireRootPackages()) isTidy = false;
  if (isTidy) remove(LEFTOVERS);
  else fs.writeFileSync(LEFTOVERS, "");
}
