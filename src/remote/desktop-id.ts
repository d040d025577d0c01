// The random id by which a remote editor recognizes its desktop after a new login. A host name would not do: people
// share those, and a laptop's changes with the network.
import { randomBytes } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sharedFolder } from "../shared/folder.ts";

/** Sixteen hexadecimal digits. */
export const randomId = (): string => randomBytes(8).toString("hex");

function readId(file: string): string | undefined {
  try {
    return /^[0-9a-f]{16}/.exec(readFileSync(file, "utf8"))?.[0];
  } catch {
    return undefined;
  }
}

export function desktopId(): string {
  const file = join(sharedFolder(), "desktop-id");
  const stored = readId(file);
  if (stored) return stored;
  const id = randomId();
  try {
    mkdirSync(sharedFolder(), { recursive: true });
    writeFileSync(file, `${id}\n`);
  } catch {
    // Sound still works. An editor in tmux then needs :PlayerOne restart after a new login.
  }
  // Another login may have written its own at the same time.
  return readId(file) ?? id;
}
