// Reads the manifest of a Mechvibes DX pack.
import { show } from "../base/errors.ts";
import { Fields, isTable, type Table, VOLUME } from "../describe/fields.ts";
import { BUTTONS, KEYS, type Key } from "./key-codes.ts";
import { KeyError, type KeystrokeSound, keystrokeTable, pressAndRelease, readTimePair, slice } from "./keystrokes.ts";
import { audioFileSound, type Pack, type PackFiles, pathSegments } from "./pack.ts";

export async function readMechvibesDx(manifest: Table, definitions: Table, files: PackFiles): Promise<Pack> {
  for (const [name, value] of Object.entries(definitions)) {
    if (isTable(value) && typeof value.audio_file === "string") {
      pathSegments(value.audio_file, `definitions.${name}.audio_file`);
    }
  }

  function fileOf(definition: Table, field: string): Promise<string | undefined> {
    if (typeof definition.audio_file === "string") return files.find(definition.audio_file, `${field}.audio_file`);
    if (typeof manifest.audio_file === "string") return files.find(manifest.audio_file, "audio_file");
    throw new KeyError(field, "expected an audio_file, here or at the top level of the manifest");
  }

  async function keystrokeSound({ browserName }: Key): Promise<KeystrokeSound> {
    const definition = definitions[browserName];
    const field = `definitions.${browserName}`;
    if (definition === undefined) return undefined;
    if (definition === null) return false;
    if (!isTable(definition)) throw new KeyError(field, `expected a table, got ${show(definition)}`);
    const file = await fileOf(definition, field);
    const timing = definition.timing ?? [];
    if (!Array.isArray(timing)) throw new KeyError(`${field}.timing`, `expected a list, got ${show(timing)}`);
    if (timing.length === 0) {
      const hasOwnFile = typeof definition.audio_file === "string";
      return file && hasOwnFile ? audioFileSound(file) : undefined;
    }
    const parts = timing.slice(0, 2).map((pair, i) => slice(file, ...readTimePair(pair, `${field}.timing[${i + 1}]`)));
    return pressAndRelease(parts[0], parts[1]);
  }

  const options = new Fields(isTable(manifest.options) ? manifest.options : {}, "options");
  return {
    keys: await keystrokeTable(KEYS, keystrokeSound, files.log),
    buttons: await keystrokeTable(BUTTONS, keystrokeSound, files.log),
    volume: options.number("recommended_volume", VOLUME),
  };
}
