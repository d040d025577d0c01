// Reads the records that editors leave in the shared folder. The shim's theme/record.lua writes them.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { decode } from "@msgpack/msgpack";
import { sharedFolder } from "./folder.ts";

/** The default of the option `master_volume`. */
const DEFAULT_VOLUME = 0.5;

/** What a host needs to play a theme's alerts. Lua's empty table arrives as an empty list. */
export interface AlertSounds {
  /** As in the message `theme`. */
  entries: unknown[];
  triggers: { signal: string; entry: number; gain: number }[];
  names: Record<string, unknown>;
  voices: Record<string, unknown>;
  saved_folder: string;
}

/** The fields that the command line reads. */
export interface EditorRecord {
  /** The editor's program. */
  neovim: string;
  /** As in the message `configure`. */
  settings: { master_volume: number };
  /** Missing if the theme has no signals. */
  alerts?: AlertSounds;
}

export const readRecord = (file: string): EditorRecord => decode(readFileSync(file)) as EditorRecord;

/** The record of the editor that the user has visited last, whether or not it is still open. */
export function lastRecord(): EditorRecord | undefined {
  const folder = join(sharedFolder(), "editors");
  try {
    const files = readdirSync(folder)
      .filter((name) => name.endsWith(".msgpack"))
      .map((name) => join(folder, name))
      .map((file) => ({ file, visitedAt: statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0 }));
    return readRecord(files.sort((a, b) => b.visitedAt - a.visitedAt)[0].file);
  } catch {
    return undefined;
  }
}

export const masterVolume = (): number => lastRecord()?.settings?.master_volume ?? DEFAULT_VOLUME;
