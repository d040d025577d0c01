// Rewrites sounds so that they need nothing of this machine: names and buffers are written out, and files get a place
// beside the theme.
import { readFileSync, statSync } from "node:fs";
import { dirname, parse as parsePath } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { errorMessage, UserError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { isTable, type Table } from "../describe/fields.ts";
import { parseLiteral, unwrapLiteral } from "../describe/literal.ts";
import { GROUPS, isName } from "../describe/parse.ts";
import { expandPath } from "../files/paths.ts";
import { foldCase, safeFileName } from "../packs/pack.ts";
import type { NamedSounds } from "./named-sounds.ts";

const isLiteral = (text: string): boolean => /^[{[]/.test(unwrapLiteral(text.trim()));

export const mapValues = (table: Table, change: (value: unknown) => unknown): Table =>
  Object.fromEntries(Object.entries(table).map(([key, value]) => [key, change(value)]));

/** Gives each file a relative path of its own, also on a file system that ignores case. */
export class Places {
  private readonly bySource = new Map<string, string>();
  private readonly taken = new Set<string>();

  of(source: string, folder: string): string {
    const { name, ext } = parsePath(source);
    let place = this.bySource.get(source);
    for (let count = 1; place === undefined; count++) {
      const candidate = `${folder}/${safeFileName(name + (count > 1 ? `-${count}` : "") + ext)}`;
      if (!this.taken.has(foldCase(candidate))) place = candidate;
    }
    this.bySource.set(source, place);
    this.taken.add(foldCase(place));
    return place;
  }
}

export class PortableSounds {
  /** The files to copy, by their new relative paths. */
  readonly copies = new Map<string, string>();
  private readonly places = new Places();

  constructor(private readonly named: NamedSounds) {}

  /** Relative paths start at `folder`. */
  convert(raw: unknown, folder = ".", depth = 0): unknown {
    if (depth > 4 * LIMITS.nesting) throw new UserError("", "a sound contains itself");
    const inner = (part: unknown): unknown => this.convert(part, folder, depth + 1);
    if (typeof raw === "string") return this.text(raw, inner);
    if (Array.isArray(raw)) return raw.map(inner);
    if (!isTable(raw)) return raw;
    if (isTable(raw.by_key)) return { ...raw, by_key: mapValues(raw.by_key, inner) };
    const group = GROUPS.find((key) => key in raw);
    if (group) return { ...raw, [group]: inner(raw[group]) };
    if (typeof raw.file === "string") return this.file(raw, expandPath(raw.file, folder), depth);
    return this.named.embedBuffer(raw);
  }

  /** A text that refers to nothing stays as it is. */
  private text(text: string, inner: (part: unknown) => unknown): unknown {
    if (isName(text)) {
      const definition = this.named.definition(text);
      return definition === undefined ? text : inner(definition);
    }
    if (!isLiteral(text)) return text;
    const table = parseLiteral(unwrapLiteral(text.trim()), "sound");
    const converted = inner(table);
    return isDeepStrictEqual(converted, table) ? text : converted;
  }

  private file(sound: Table, file: string, depth: number): unknown {
    let text = "";
    try {
      if (statSync(file).size <= LIMITS.textBytes) text = legacyHookDecode(readFileSync(file));
    } catch (error) {
      throw new UserError(file, errorMessage(error));
    }
    // A description may name further files, which its copy would not find.
    if (isLiteral(text)) return this.convert(text, dirname(file), depth + 1);
    const place = this.places.of(file, "sounds");
    this.copies.set(place, file);
    return { ...sound, file: place };
  }
}
