// A lock file, so that editors that start together build one at a time.
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { isAlive } from "../../rplugin/node/player-one/builds.js";
import { codeOf, read, remove } from "./files.mjs";
import { MARKER_PREFIX } from "./layout.mjs";

const LOCK = `${MARKER_PREFIX}lock`;
const HEARTBEAT_MS = 2000;
/** An owner without a heartbeat for this long is frozen, or its pid has been reused. */
const EXPIRES_MS = 60000;

function isHeld() {
  const touched = fs.statSync(LOCK, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const age = Math.abs(Date.now() - touched);
  const owner = Number(read(LOCK));
  // A lock without a pid is being written.
  if (!owner) return age < HEARTBEAT_MS;
  return age < EXPIRES_MS && isAlive(owner);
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
  if (read(LOCK) === String(process.pid)) remove(LOCK);
}

/** Waits for the lock, and holds it until this process ends. */
export async function takeLock() {
  while (!tryLock()) {
    if (!isHeld()) remove(LOCK);
    await sleep(100 + 100 * Math.random());
  }
  setInterval(() => fs.utimes(LOCK, new Date(), new Date(), () => {}), HEARTBEAT_MS).unref();
  process.on("exit", release);
}
