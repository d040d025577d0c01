// Reads and writes the JSON files that hold exported and saved sounds. `mapTables` rewrites the tables in such a sound.
import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { errorMessage, show, UserError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { isTable } from "../describe/fields.ts";
import { encodingError, parseJson } from "../describe/literal.ts";
import { expandPath } from "../files/paths.ts";
import { writeAtomically } from "../files/write.ts";

const FORMAT = "player-one-sounds";
const VERSION = 1;
/** Room for a few buffers in base64. */
const MAX_BYTES = 8 * LIMITS.bufferBytes;

/** Deep-copies an unparsed sound, passing each table through `change`. */
export function mapTables(raw: unknown, change: (table: Record<string, unknown>) => unknown, depth = 0): unknown {
  if (depth > 4 * LIMITS.nesting) return raw;
  if (Array.isArray(raw)) return raw.map((item) => mapTables(item, change, depth + 1));
  if (!isTable(raw)) return raw;
  return change(
    Object.fromEntries(Object.entries(raw).map(([key, value]) => [key, mapTables(value, change, depth + 1)])),
  );
}

/** Makes the relative paths in an unparsed sound absolute. It comes from `file`, whose folder they start at. */
export function withAbsoluteFiles(raw: unknown, file: string): unknown {
  return mapTables(raw, (table) =>
    typeof table.file === "string" ? { ...table, file: expandPath(table.file, dirname(file)) } : table,
  );
}

/** Relative paths in the sounds are resolved against the folder of `path`. */
export function readExportFile(path: string): Map<string, unknown> {
  let text: string;
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error("it is not a regular file");
    if (stats.size > MAX_BYTES) throw new Error(`it is larger than ${MAX_BYTES / 2 ** 20} MB`);
    const bytes = readFileSync(path);
    text = legacyHookDecode(bytes);
    const error = isUtf8(bytes) ? undefined : encodingError(text);
    if (error) throw new Error(error);
  } catch (error) {
    throw new UserError("", `cannot read ${path}: ${errorMessage(error)}`);
  }
  const set = parseJson(text, path);
  if (!isTable(set) || set.format !== FORMAT || !isTable(set.sounds)) {
    throw new UserError(path, `not a set of sounds: expected "format": "${FORMAT}" and a table "sounds"`);
  }
  if (Number(set.version) !== VERSION) {
    throw new UserError(
      path,
      `version: this release reads version ${VERSION}, got ${show(set.version)}; update player-one`,
    );
  }
  return new Map(Object.entries(set.sounds).map(([name, raw]) => [name, withAbsoluteFiles(raw, path)]));
}

/** With `exclusive`, an existing file is kept, and the result is false. */
export function writeExportFile(path: string, sounds: Map<string, unknown>, exclusive = false): Promise<boolean> {
  const sorted = [...sounds].sort(([a], [b]) => (a < b ? -1 : 1));
  const text = JSON.stringify({ format: FORMAT, version: VERSION, sounds: Object.fromEntries(sorted) }, null, 2);
  if (Buffer.byteLength(text) >= MAX_BYTES) {
    throw new UserError(
      "",
      `cannot write ${path}: it would be over ${MAX_BYTES / 2 ** 20} MB, and could not be read again`,
    );
  }
  return writeAtomically(path, (write) => write(`${text}\n`), { exclusive });
}
