// Builds a `by_key` table of keystroke sounds. Shared by the readers of all Mechvibes versions.
import { errorMessage, show, UserError } from "../base/errors.ts";
import type { Log } from "../base/log.ts";
import type { Seconds } from "../base/units.ts";
import { isTable, type Table, toNumber } from "../describe/fields.ts";
import { LETTERS, OTHER_KEYS } from "../describe/keys.ts";
import type { Key } from "./key-codes.ts";

/** The editor sees no key releases, so the release sound follows the press after a typical hold time. */
const KEY_HOLD_TIME: Seconds = 0.09;
const MILLISECONDS = { min: 0, max: 1e9, unit: "ms" };

/** An unparsed sound, `false` for silence, or undefined if the pack has no sound for the key. */
export type KeystrokeSound = unknown;

/** An invalid value for one key. The rest of the pack still loads. */
export class KeyError extends UserError {}

/** Reads two times in milliseconds. */
export function readTimePair(value: unknown, field: string): [number, number] {
  if (!Array.isArray(value) || value.length < 2) throw new KeyError(field, `expected two times, got ${show(value)}`);
  try {
    return [toNumber(value[0], MILLISECONDS, `${field}[1]`), toNumber(value[1], MILLISECONDS, `${field}[2]`)];
  } catch (error) {
    throw new KeyError("", errorMessage(error));
  }
}

export function slice(file: string | undefined, startMs: number, endMs: number): KeystrokeSound {
  if (file === undefined) return undefined;
  if (endMs - startMs < 1) return false;
  return { file, from: startMs / 1000, to: endMs / 1000 };
}

export function pressAndRelease(press: KeystrokeSound, release: KeystrokeSound): KeystrokeSound {
  if (!press || !release) return press;
  const isOneSlice = isTable(press) && isTable(release) && press.file === release.file && press.to !== undefined;
  if (isOneSlice && press.to === release.from) return { ...press, to: release.to };
  return { chord: [press, { sequence: [{ tone: 0, duration: KEY_HOLD_TIME }, release] }] };
}

/** Resolves to undefined if no key has a sound. Unlisted keys get `fallback`, or else a common letter's sound. */
export async function keystrokeTable(
  keys: Key[],
  keystrokeSound: (key: Key) => Promise<KeystrokeSound>,
  log: Log,
  fallback?: KeystrokeSound,
): Promise<Table | undefined> {
  const sounds: Table = {};
  const errors: KeyError[] = [];
  for (const key of keys) {
    try {
      const sound = await keystrokeSound(key);
      if (sound !== undefined) sounds[key.name] = sound;
    } catch (error) {
      if (!(error instanceof KeyError)) throw error;
      errors.push(error);
    }
  }
  const other = [fallback, ...LETTERS.map((letter) => sounds[letter]), ...Object.values(sounds)].find(Boolean);
  if (!other && errors.length > 0) throw errors[0];
  if (errors.length > 0)
    log(`${errors[0].message}; ${errors.length} of the pack's keys use another key's sound instead`);
  return other ? { ...sounds, [OTHER_KEYS]: other } : undefined;
}
