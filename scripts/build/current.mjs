// The one file that says which build is in force. Its time is that at which the sources were last seen to match.
import fs from "node:fs";
import { join, posix } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { read } from "./files.mjs";
import { DIST, RECORD, ROOT } from "./layout.mjs";

const CURRENT = join(ROOT, DIST, "current.json");
/** A source that changes while this process runs is newer than this. */
const STARTED = new Date(performance.timeOrigin);
const SWITCH_TRIES = 50;

/** @returns {(import("./inputs.mjs").Inputs & { folder: string }) | undefined} */
export function readCurrent() {
  try {
    const current = JSON.parse(read(CURRENT));
    const folder = `${DIST}/${current.folder}`;
    return fs.existsSync(join(ROOT, folder, "host.js")) ? { ...current, folder } : undefined;
  } catch {
    return undefined;
  }
}

/** Spares the shim from asking again. A read-only folder goes without. */
export function confirmCurrent() {
  // The system lets root write whatever the mode says.
  const isWritable = fs.statSync(CURRENT).mode & 0o200;
  if (isWritable) fs.utimes(CURRENT, STARTED, STARTED, () => {});
}

/** @param {string} folder a finished build @param {import("./inputs.mjs").Inputs} inputs */
export async function switchTo(folder, inputs) {
  const draft = `${RECORD}current`;
  fs.writeFileSync(draft, JSON.stringify({ folder: posix.relative(DIST, folder), ...inputs }), { flush: true });
  fs.utimesSync(draft, STARTED, STARTED);
  for (let tries = 1; ; tries++) {
    try {
      return fs.renameSync(draft, CURRENT);
    } catch (error) {
      // Windows refuses while an editor or a virus scanner is reading the file.
      if (tries === SWITCH_TRIES) throw error;
      await sleep(100);
    }
  }
}
