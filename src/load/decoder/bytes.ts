import { closeSync, openSync, readSync } from "node:fs";
import { tellProgress } from "./progress.ts";

export const TRUNCATED = "the file is truncated";

/** Holds no descriptor between reads, so a thread that is ended leaks none. */
export function readAt(file: string, position: number, length: number): Buffer {
  const descriptor = openSync(file, "r");
  try {
    const bytes = Buffer.alloc(length);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
  } finally {
    closeSync(descriptor);
    tellProgress();
  }
}
