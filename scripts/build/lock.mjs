// Editors that open at once take turns to build.
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, read, remove } from "./files.mjs";
import { RECORD } from "./layout.mjs";
import { isAlive } from "./users.mjs";

const LOCK = `${RECORD}lock`;
/** Why the holder is stuck, for those who wait behind it. */
const STALL = `${RECORD}stall`;
const HEARTBEAT_MS = 2000;
/** A holder that has been still for this long is frozen, or its number has gone to another process. */
const EXPIRES_MS = 60000;

let toldOfStall = false;

/** @param {string} cause */
function tellOfStall(cause) {
  if (!toldOfStall) console.log(`stalled: ${cause}`);
  toldOfStall = true;
}

/** Says why the build, which goes on, may never finish. @param {string} cause */
export function reportStall(cause) {
  tellOfStall(cause);
  fs.writeFileSync(STALL, cause);
}

function isHeld() {
  const touched = fs.statSync(LOCK, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const age = Math.abs(Date.now() - touched);
  const holder = Number(read(LOCK));
  // A lock with no number in it is being written.
  if (!holder) return age < HEARTBEAT_MS;
  return age < EXPIRES_MS && isAlive(holder);
}

function tryLock() {
  try {
    fs.writeFileSync(LOCK, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw error;
  }
}

function release() {
  if (read(LOCK) !== String(process.pid)) return;
  remove(STALL);
  remove(LOCK);
}

/** Waits for the lock, and holds it until this process ends. */
export async function takeLock() {
  while (!tryLock()) {
    const stall = read(STALL);
    if (!isHeld()) remove(LOCK);
    else if (stall) tellOfStall(stall);
    await sleep(100 + 100 * Math.random());
  }
  remove(STALL);
  setInterval(() => fs.utimes(LOCK, new Date(), new Date(), () => {}), HEARTBEAT_MS).unref();
  process.on("exit", release);
}
