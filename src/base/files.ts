import { rmSync } from "node:fs";
import { link, open, realpath, rename, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { causeOf, codeOf, Fault, show } from "./fault.ts";

export function expandPath(path: string, folder = "."): string {
  return /^~($|[\\/])/.test(path) ? join(homedir(), path.slice(1)) : resolve(folder, path);
}

/** A user's `path` argument, checked and expanded. */
export function toPath(path: unknown): string {
  if (typeof path === "string" && path !== "") return expandPath(path);
  throw new Fault("path", `expected the path of a file, got ${show(path)}`);
}

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) {
    return new TextDecoder("utf-16le").decode(bytes);
  }
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) {
    const swapped = Buffer.from(bytes.subarray(0, bytes.length & ~1)).swap16();
    return new TextDecoder("utf-16le").decode(swapped);
  }
  return new TextDecoder().decode(bytes);
}

export type Write = (bytes: Uint8Array | string, position?: number) => Promise<void>;

let drafts = 0;

/**
 * Writes a file so that readers see the old one or the whole new one.
 * With `exclusive`, a file that exists is left alone and the result is false. After an abort, nothing is left or replaced.
 */
export async function writeAtomically(
  path: string,
  fill: (write: Write) => Promise<void>,
  { exclusive = false, signal }: { exclusive?: boolean; signal?: AbortSignal } = {},
): Promise<boolean> {
  const target = await realpath(path).catch(() => path);
  const existing = await stat(target).catch(() => undefined);
  if (existing && !existing.isFile()) throw new Fault("", `cannot write ${path}: it is not a regular file`);
  const draft = `${target}.${process.pid}-${drafts++}.tmp`;
  // At once, because the process may be about to end.
  const discard = (): void => {
    try {
      rmSync(draft, { force: true });
    } catch {
      // It is tried again once the file is closed.
    }
  };
  signal?.addEventListener("abort", discard);
  try {
    signal?.throwIfAborted();
    const file = await open(draft, "wx", existing?.mode);
    try {
      await fill(async (bytes, position) => {
        signal?.throwIfAborted();
        if (position === undefined) await file.writeFile(bytes);
        else await file.write(Buffer.from(bytes), 0, undefined, position);
      });
      await file.sync();
    } finally {
      await file.close();
    }
    signal?.throwIfAborted();
    await (exclusive ? link : rename)(draft, target);
    return true;
  } catch (error) {
    if (exclusive && codeOf(error) === "EEXIST") return false;
    throw error instanceof Fault ? error : new Fault("", `cannot write ${path}: ${causeOf(error)}`);
  } finally {
    signal?.removeEventListener("abort", discard);
    discard();
  }
}
