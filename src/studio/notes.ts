// Finds and replaces the sfxr notes inside a sound. The studio edits one at a time, and leaves the rest as it was written.

import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { UserError } from "../base/errors.ts";
import { isTable, type Table } from "../describe/fields.ts";
import { real } from "../describe/forms/real-units.ts";
import { isLua, parseLiteral, unwrapLiteral } from "../describe/literal.ts";
import { GROUPS } from "../describe/parse.ts";
import { leavesOf } from "../describe/sound.ts";
import { mapTables, withAbsoluteFiles } from "../engine/export-file.ts";
import type { Preparer } from "../engine/preparer.ts";
import { expandPath } from "../files/paths.ts";
import { readWholeFile } from "../files/read.ts";
import { luaFields } from "./export.ts";
import { NoteEditor } from "./note-editor.ts";

/** The keys and indexes that lead to a note. */
export type NotePath = (string | number)[];

/** A sound that a new note replaces. `pack` is its entry's play option of that name. */
export interface Replaced {
  sound: unknown;
  pack?: unknown;
}

export interface Note {
  path: NotePath;
  /** A jsfxr table. */
  sliders: Table;
  /** What its volume was matched to. The next preset is matched to the same, so that the level cannot drift. */
  replaced?: Replaced;
}

export interface SplitSound {
  /** The sound, with names, text and files of several notes expanded to tables. */
  sound: unknown;
  notes: Note[];
}

/** The keys under which a table holds other sounds, and those among them that play only one of the sounds. */
const GROUP_KEYS = ["by_key", ...GROUPS];
const CHOICE_KEYS: unknown[] = ["by_key", "one_of"];

export const isList = (raw: unknown): raw is unknown[] =>
  Array.isArray(raw) && raw.length > 0 && typeof raw[0] !== "number";
const groupKeyOf = (raw: unknown): string | undefined => GROUP_KEYS.find((key) => isTable(raw) && key in raw);
const isInRealUnits = (raw: unknown): raw is Table =>
  isTable(raw) && Object.keys(raw).every((key) => real.keys.includes(key));

/** Parses text that is a Lua or JSON table. A single note in JSON stays text, because its keys then have jsfxr's units. */
function literalOf(text: string): unknown {
  const bare = unwrapLiteral(text.trim());
  if (!/^[{[]/.test(bare)) return text;
  const raw = parseLiteral(bare, "sound");
  if (isLua(bare)) return raw;
  return mapTables(raw, (table) => (isInRealUnits(table) ? JSON.stringify(table) : table));
}

export const NO_SLIDERS = "only sfxr sounds have sliders; tones, recordings and speech do not";

/** The first note of any sfxr sound. */
export async function firstNote(preparer: Preparer, raw: unknown, signal?: AbortSignal): Promise<NoteEditor> {
  const sound = await preparer.prepare(preparer.parse(raw, "sound"), "sound", { lists: "sequence" }, { signal });
  const [first] = leavesOf(sound);
  if (first?.kind !== "sfxr") throw new UserError("sound", NO_SLIDERS);
  return NoteEditor.fromPatch(first.patch);
}

/** Lists the sound's sfxr notes, each with its path in the expanded sound. */
export async function splitNotes(preparer: Preparer, given: unknown, signal?: AbortSignal): Promise<SplitSound> {
  const notes: Note[] = [];
  const named = preparer.named.all();
  const prepare = (raw: unknown, everyChoice = false) =>
    preparer.prepare(preparer.parse(raw, "sound"), "sound", { lists: "sequence", everyChoice }, { signal });

  /** Expands a name, a text or a file of several notes to the sound that it stands for. */
  async function expand(raw: unknown): Promise<unknown> {
    if (typeof raw === "string") return named.get(raw) ?? literalOf(raw);
    // A table may have the key `file` and be of another form, whose file must not be read.
    const resolved = preparer.resolver.resolve(preparer.parse(raw, "sound"), "sound", { lists: "sequence" });
    if (resolved.kind !== "file" || !("parts" in (await prepare(raw, true)))) return raw;
    const file = expandPath(resolved.file);
    return withAbsoluteFiles(literalOf(legacyHookDecode(await readWholeFile(file, { signal }))), file);
  }

  async function visit(raw: unknown, path: NotePath): Promise<unknown> {
    if (raw === false) return raw;
    const groupKey = groupKeyOf(raw);
    if (isList(raw)) return visitAll(raw, path);
    if (isTable(raw) && groupKey)
      return { ...raw, [groupKey]: await visitAll(raw[groupKey] as object, [...path, groupKey]) };
    const inner = await expand(raw);
    if (inner !== raw) return visit(inner, path);
    const sound = await prepare(raw);
    if (sound.kind === "sfxr") notes.push({ path, sliders: NoteEditor.fromPatch(sound.patch).table });
    return raw;
  }

  async function visitAll(parts: object, path: NotePath): Promise<unknown> {
    const visited: [string, unknown][] = [];
    for (const [key, part] of Object.entries(parts)) {
      visited.push([key, await visit(part, [...path, Array.isArray(parts) ? Number(key) : key])]);
    }
    return Array.isArray(parts) ? visited.map(([, part]) => part) : Object.fromEntries(visited);
  }

  // This throws for a sound that contains itself, on which `visit` would never end.
  await prepare(given, true);
  const sound = await visit(given, []);
  // A lone preset or link is replaced by its values, so that it no longer varies.
  const isLoneNote = notes[0]?.path.length === 0 && !isInRealUnits(sound);
  return { sound: isLoneNote ? luaFields(NoteEditor.fromTable(notes[0].sliders)) : sound, notes };
}

function replaceAt(sound: unknown, [key, ...rest]: NotePath, change: (note: unknown) => unknown): unknown {
  if (key === undefined) return change(sound);
  if (Array.isArray(sound)) return sound.with(Number(key), replaceAt(sound[Number(key)], rest, change));
  return { ...(sound as Table), [key]: replaceAt((sound as Table)[key], rest, change) };
}

/** Puts an edited note into the sound. Unchanged fields stay as they were written, such as a note's name or a range. */
export function replaceNote(sound: unknown, path: NotePath, before: NoteEditor, after: NoteEditor): unknown {
  const [old, fields] = [luaFields(before), luaFields(after)];
  return replaceAt(sound, path, (note) => {
    if (!isInRealUnits(note) || !isInRealUnits(old) || !isInRealUnits(fields)) return fields;
    const written = Object.entries(note).map(([key, value]) => [key === "volume" ? "sound_vol" : key, value] as const);
    return { ...fields, ...Object.fromEntries(written.filter(([key]) => old[key] === fields[key])) };
  });
}

/** The sound, with every random or per-key choice along the path fixed so that this note is heard. */
export function forceChoices(sound: unknown, [key, ...rest]: NotePath): unknown {
  if (key === undefined) return sound;
  if (!CHOICE_KEYS.includes(key)) return replaceAt(sound, [key], (part) => forceChoices(part, rest));
  const [chosen, ...within] = rest;
  return forceChoices((sound as Record<string, Table>)[key][chosen], within);
}
