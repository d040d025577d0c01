// Who uses which folder of dist/. Each claim is an empty file, named PID@FOLDER@MACHINE.
// The editor's end is lua/player-one/host/builds.lua.
import fs from "node:fs";
import { hostname } from "node:os";
import { basename, posix } from "node:path";
import { codeOf, list, remove } from "./files.mjs";
import { DIST, RECORD } from "./layout.mjs";

const CLAIMS = `${RECORD}users`;
/** There is no telling whether a process lives on another machine that shares this folder. */
const FOREIGN_CLAIM_MS = 30 * 24 * 60 * 60 * 1000;
const MACHINE = hostname().replace(/[^A-Za-z0-9]/g, "");

/** @param {number} pid */
export function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/** Keeps a folder for as long as that process lives. @param {string} folder @param {number} pid */
export function claim(folder, pid) {
  const name = posix.relative(DIST, folder).replace("/", "+");
  fs.mkdirSync(CLAIMS, { recursive: true });
  fs.writeFileSync(`${CLAIMS}/${pid}@${name}@${MACHINE}`, "");
}

/** Makes a folder that has never held anything, for this process to fill. @param {string} wanted */
export function createFolder(wanted) {
  fs.mkdirSync(DIST, { recursive: true });
  for (let number = 1; ; number++) {
    const folder = `${wanted}-${number}`;
    if (fs.existsSync(folder)) continue;
    claim(folder, process.pid);
    fs.mkdirSync(folder);
    return folder;
  }
}

/** @param {string} path */
function holds(path) {
  const [pid, , machine] = basename(path).split("@");
  if (machine === MACHINE) return Number(pid) !== process.pid && isAlive(Number(pid));
  const made = fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return Date.now() - made < FOREIGN_CLAIM_MS;
}

/** The folders that other processes use. Drops this one's claims, and those of processes that have ended. */
export function foldersInUse() {
  const folders = [];
  for (const path of list(CLAIMS)) {
    const [, name = ""] = basename(path).split("@");
    if (holds(path)) folders.push(`${DIST}/${name.replace("+", "/")}`);
    else remove(path);
  }
  return folders;
}
