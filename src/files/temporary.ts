// Temporary files that are removed after use.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { onExit } from "signal-exit";
import { errorMessage, UserError } from "../base/errors.ts";

function makeTemporaryFolder(): string {
  try {
    return mkdtempSync(resolve(tmpdir(), "player-one-"));
  } catch (error) {
    throw new UserError("", `cannot write to the temporary folder ${tmpdir()}: ${errorMessage(error)}`);
  }
}

/**
 * Passes `use` a path to write to.
 * An abort removes the file synchronously, because the process may be about to exit.
 */
export async function withTemporaryFile<T>(signal: AbortSignal, use: (file: string) => Promise<T>): Promise<T> {
  const folder = makeTemporaryFolder();
  const remove = (): void => {
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch {
      // Windows cannot remove a file that a program still has open.
    }
  };
  signal.addEventListener("abort", remove);
  const forgetExit = onExit(remove);
  try {
    return await use(join(folder, "sound.wav"));
  } finally {
    remove();
    forgetExit();
  }
}
