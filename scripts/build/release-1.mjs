// Version 1.0.0 kept its bundles in dist/ itself and its packages in the root, and its editors claim nothing.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { readCurrent } from "./current.mjs";
import { list, read, remove } from "./files.mjs";
import { DIST, RECEIPT, RECORD } from "./layout.mjs";
import { claim } from "./users.mjs";

const HOST = `${DIST}/host.js`;
const STAMP = `${DIST}/stamp`;
/** It was there while npm ran in the root. */
const INSTALLING = `${RECORD}installing`;
/** In the stamp, once the editors that may run that version have been given their claims. */
const CLAIMED = "claimed";

/** Whether that version fetched the packages in the root, and no developer has taken them over. */
export function rootPackagesAreOurs() {
  if (fs.existsSync("node_modules/vitest")) return false;
  return fs.existsSync(RECEIPT) || fs.existsSync(INSTALLING);
}

/** The process ids of every Neovim, or undefined if the system does not tell. */
function openEditors() {
  const command = process.platform === "win32" ? "tasklist /fo csv /nh" : "ps -A -o pid= -o comm=";
  const { stdout } = spawnSync(command, { shell: true, encoding: "utf8", windowsHide: true });
  const lines = (stdout ?? "").split("\n");
  /** @param {string} line */
  const pidOf = (line) => Number(/(?:^\s*|",")(\d+)/.exec(line)?.[1]);
  if (!lines.map(pidOf).includes(process.pid)) return undefined;
  return lines.filter((line) => /nvim/i.test(line)).map(pidOf);
}

/** Keeps that version's host for every editor that is open now, since any of them may run its Lua. */
export function keepForOpenEditors() {
  // Half-installed packages are no good to a build.
  if (fs.existsSync(INSTALLING)) remove(RECEIPT);
  if (!fs.existsSync(HOST)) return;
  // Such an editor then restarts its host without asking for a build, which may fail.
  if (fs.existsSync(STAMP)) fs.utimesSync(STAMP, new Date(), new Date());
  if (read(STAMP) === CLAIMED) return;
  const editors = openEditors();
  if (!editors) return;
  for (const pid of editors) claim(HOST, pid);
  fs.writeFileSync(STAMP, CLAIMED);
}

/** That version's files in dist/, unless nobody needs them any more. @param {string[]} claimed */
export function filesToKeep(claimed) {
  if (!fs.existsSync(HOST)) return [];
  const isReplaced = read(STAMP) === CLAIMED && readCurrent() !== undefined;
  if (isReplaced && !claimed.includes(HOST)) return [];
  return list(DIST).filter((path) => !/\/(host|packages)-[^/]+$/.test(path));
}

/** Moves that version's packages, in one step, to where they are cleared away. Returns whether they are gone. */
export function retireRootPackages() {
  if (!rootPackagesAreOurs()) return true;
  try {
    if (fs.existsSync("node_modules")) fs.renameSync("node_modules", `${DIST}/retired`);
  } catch {
    return false;
  }
  remove(INSTALLING);
  return remove(`${DIST}/retired`);
}
