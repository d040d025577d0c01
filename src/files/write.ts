// Writes files atomically, and removes them. Both have hang detection, because a file system may never respond.
import { rmSync } from "node:fs";
import { type FileHandle, link, open, realpath, rename, rm, stat } from "node:fs/promises";
import { onExit } from "signal-exit";
import { errorCode, errorMessage, UserError } from "../base/errors.ts";
import { type Progress, supervise } from "../tasks/progress.ts";
import { whenNotInUse } from "./in-use.ts";

const CHUNK_BYTES = 256 * 1024;
/** The final flush reports no progress, so regular flushes keep it short. */
const CHUNKS_PER_FLUSH = 32;
/**
 * A call that is pending this long means that the file system is stuck, so a synchronous call would freeze the host.
 */
const STUCK_MS = 1000;

/** Appends, or with a position overwrites. The bytes must not change afterwards. */
export type Write = (bytes: Uint8Array | string, position?: number) => Promise<void>;
type Fill = (write: Write) => Promise<void>;

interface WriteOptions {
  /** An existing file is left alone, and the result is false. */
  exclusive?: boolean;
  /** Without it, the write does not wait for the disk, which can take seconds while that is busy. */
  durable?: boolean;
  signal?: AbortSignal;
}

let temporaryFileCount = 0;

/** Times the file system calls of one write, which run one at a time. Waiting for data between calls does not count. */
class CallMonitor {
  private calledAt?: number;

  get isStuck(): boolean {
    return this.calledAt !== undefined && performance.now() - this.calledAt >= STUCK_MS;
  }

  async track<T>(call: Promise<T>): Promise<T> {
    this.calledAt = performance.now();
    try {
      return await call;
    } finally {
      this.calledAt = undefined;
    }
  }
}

/** Writes the data from `fill` in chunks of moderate size. */
async function fillFile(
  file: FileHandle,
  fill: Fill,
  monitor: CallMonitor,
  progress: Required<Progress>,
): Promise<void> {
  const { signal, onProgress } = progress;
  let pending: Uint8Array[] = [];
  let pendingBytes = 0;
  let chunks = 0;

  async function writePending(): Promise<void> {
    const bytes = Buffer.concat(pending);
    [pending, pendingBytes] = [[], 0];
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      await monitor.track(file.writeFile(bytes.subarray(at, at + CHUNK_BYTES)));
      chunks++;
      if (chunks % CHUNKS_PER_FLUSH === 0) await monitor.track(file.datasync());
      signal.throwIfAborted();
      onProgress();
    }
  }

  await fill(async (data, position) => {
    signal.throwIfAborted();
    onProgress();
    const bytes = typeof data === "string" ? Buffer.from(data) : data;
    if (position !== undefined) {
      await writePending();
      await monitor.track(file.write(bytes, 0, bytes.length, position));
      return;
    }
    pending.push(bytes);
    pendingBytes += bytes.length;
    if (pendingBytes >= CHUNK_BYTES) await writePending();
  });
  await writePending();
}

async function writeViaTemporaryFile(
  path: string,
  fill: Fill,
  { exclusive = false, durable = true }: WriteOptions,
  progress: Required<Progress>,
): Promise<void> {
  const { signal } = progress;
  const target = await realpath(path).catch(() => path);
  const existing = await stat(target).catch(() => undefined);
  if (existing && !existing.isFile()) throw new Error("it is not a regular file");
  signal.throwIfAborted();
  const temporaryFile = `${target}.${process.pid}-${temporaryFileCount++}.tmp`;
  const monitor = new CallMonitor();
  // Synchronous, because the process may be about to exit.
  const removeNow = (): void => {
    try {
      if (!monitor.isStuck) rmSync(temporaryFile, { force: true });
    } catch {
      // Removal is tried again once the file is closed.
    }
  };
  signal.addEventListener("abort", removeNow);
  const forgetExit = onExit(removeNow);
  try {
    const file = await monitor.track(open(temporaryFile, "wx", existing?.mode));
    try {
      await fillFile(file, fill, monitor, progress);
      if (durable) await monitor.track(file.sync());
    } finally {
      await monitor.track(file.close());
    }
    signal.throwIfAborted();
    const moveIntoPlace = exclusive ? link : rename;
    await whenNotInUse(() => monitor.track(moveIntoPlace(temporaryFile, target)));
  } finally {
    signal.removeEventListener("abort", removeNow);
    await rm(temporaryFile, { force: true }).catch(() => {});
    forgetExit();
  }
}

/**
 * Writes a file so that readers see either the old contents or all of the new. An abort leaves nothing behind and
 * replaces nothing.
 */
export async function writeAtomically(path: string, fill: Fill, options: WriteOptions = {}): Promise<boolean> {
  const { exclusive, signal } = options;
  try {
    await supervise("the file system", { signal }, (progress) => writeViaTemporaryFile(path, fill, options, progress));
    return true;
  } catch (error) {
    if (exclusive && errorCode(error) === "EEXIST") return false;
    throw error instanceof UserError ? error : new UserError("", `cannot write ${path}: ${errorMessage(error)}`);
  }
}

export async function removeFile(path: string): Promise<void> {
  try {
    await supervise("the file system", {}, () => whenNotInUse(() => rm(path, { force: true })));
  } catch (error) {
    throw new UserError("", `cannot remove ${path}: ${errorMessage(error)}`);
  }
}
