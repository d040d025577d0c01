// Reads the manifest of a Mechvibes 1, Mechvibes 2 or MechVibes++ pack.
// Many packs misstate their `key_define_type`, so each value is interpreted by its own type.
import { show, UserError } from "../base/errors.ts";
import type { Table } from "../describe/fields.ts";
import { BUTTONS, KEYS, type Key } from "./key-codes.ts";
import { KeyError, type KeystrokeSound, keystrokeTable, pressAndRelease, readTimePair, slice } from "./keystrokes.ts";
import { audioFileSound, oneOf, type Pack, type PackFiles, pathSegments } from "./pack.ts";

const RANGE = /\{(\d+)-(\d+)\}/;
const MAX_RANGE_FILES = 100;

/** Expands a pattern such as `R{0-4}.mp3` into file names. */
function expandRange(name: string, field: string): string[] {
  const range = RANGE.exec(name);
  if (!range) return [name];
  const [first, last] = [Number(range[1]), Number(range[2])].sort((a, b) => a - b);
  const count = last - first + 1;
  if (!(count <= MAX_RANGE_FILES)) {
    throw new UserError(field, `a range may name at most ${MAX_RANGE_FILES} files, got ${show(name)}`);
  }
  return Array.from({ length: count }, (_, i) => name.replace(RANGE, String(first + i)));
}

/** A mouse pack does not say that it is one. It has only the buttons' codes: `1` for a press, and `01` for its release. */
function isMousePack(defines: Table): boolean {
  const codes = Object.keys(defines);
  return codes.every((code) => /^0?[1-5]$/.test(code)) && codes.some((code) => code.startsWith("0"));
}

/** The names in `defines` for a code's press and release. A keyboard of MechVibes++ may have `030` and `0030`. */
function namesFor(code: number | string, defines: Table, isMouse: boolean): { press: string; release: string } {
  if (isMouse) return { press: `${code}`, release: `0${code}` };
  if (!defines[code] && defines[`0${code}`]) return { press: `0${code}`, release: `00${code}` };
  return { press: `${code}`, release: `${code}-up` };
}

export async function readMechvibes(manifest: Table, defines: Table, files: PackFiles): Promise<Pack> {
  for (const [code, value] of Object.entries(defines))
    if (typeof value === "string") pathSegments(value, `defines.${code}`);

  async function recording(name: unknown, field: string): Promise<KeystrokeSound> {
    if (typeof name !== "string" || name === "") return undefined;
    const found: Table[] = [];
    for (const each of expandRange(name, field)) {
      const file = await files.find(each, field);
      if (file) found.push(audioFileSound(file));
    }
    return oneOf(found);
  }

  async function defined(code: string): Promise<KeystrokeSound> {
    const value = defines[code];
    const field = `defines.${code}`;
    if (value === null) return false;
    if (value === undefined || typeof value === "string") return recording(value, field);
    const [start, duration] = readTimePair(value, field);
    if (typeof manifest.sound !== "string") {
      throw new KeyError(
        "sound",
        `expected an audio file, because ${field} is a time range; got ${show(manifest.sound)}`,
      );
    }
    return slice(await files.find(manifest.sound, "sound"), start, start + duration);
  }

  // Only in these packs are `sound` and `soundup` defaults. In others, `sound` is one long recording, or is unused.
  const hasDefaults = Number(manifest.version) === 2 && !Object.values(defines).some(Array.isArray);
  const defaultPress = hasDefaults ? await recording(manifest.sound, "sound") : undefined;
  const defaultRelease = hasDefaults ? await recording(manifest.soundup, "soundup") : undefined;

  const isMouse = isMousePack(defines);

  async function keystrokeSound({ codes, browserName }: Key): Promise<KeystrokeSound> {
    // KeyEcho's packs have the browser's names in place of codes.
    const listed = [...codes, browserName]
      .map((code) => namesFor(code, defines, isMouse))
      .filter(({ press, release }) => press in defines || release in defines);
    // A pack made on one system often has null for the codes of the others.
    const names = listed.find(({ press }) => defines[press] !== null) ?? listed[0];
    if (names === undefined) return undefined;
    const press = (await defined(names.press)) ?? defaultPress;
    const release = (await defined(names.release)) ?? defaultRelease;
    return pressAndRelease(press, release);
  }

  const fallback = pressAndRelease(defaultPress, defaultRelease);
  const sounds = await keystrokeTable(isMouse ? BUTTONS : KEYS, keystrokeSound, files.log, fallback);
  return isMouse ? { buttons: sounds } : { keys: sounds };
}
