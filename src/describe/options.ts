// Parses the playing mode, and the `opts` table of a playing function.
import { show, UserError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { Random } from "../base/random.ts";
import { suggest } from "../base/suggest.ts";
import type { Seconds } from "../base/units.ts";
import { type Bounds, Fields, PAN, SEED, type Table, toTable, VOLUME } from "./fields.ts";

export type Mode = "play" | "append" | "play_async" | "mix";

export const MODES = ["play", "append", "play_async", "play_and_wait", "mix"];

export const PITCH: Bounds = { min: 1 / 16, max: 16 };
export const DURATION: Bounds = { min: 0, max: LIMITS.seconds, unit: "s" };
export const OPTION_KEYS = ["volume", "pitch", "pan", "voice", "delay", "loop", "seed"];
/** The shim sets these, so they are never suggested. */
export const PRIVATE_OPTION_KEYS = ["pack", "except_keys"];

/** How a sound of a pack is adjusted. The shim adds this option to a pack's entries, from the user's `packs`. */
export interface PackOptions {
  path: string;
  /** Each kind is normalized by itself. Lines are for alerts, starting and quitting. */
  kind: "keys" | "actions" | "lines";
  trim: boolean;
  normalize: boolean;
  /** The pan of the outermost keys. */
  stereo: number;
  /** The theme's `files`. */
  files: Table;
  /** Another of the theme's packs is missing, so `files` may name files that none has. */
  isThemePartial: boolean;
}

export interface PlayOptions {
  volume: number;
  pitch: number;
  pan: number;
  voice: string;
  delay: Seconds;
  loop: boolean;
  seed?: number;
  /** A fixed multiplier, applied on top of `volume`. */
  gain?: number;
  pack?: PackOptions;
  /** The keys that a later entry of the theme has taken over. */
  exceptKeys?: string[];
}

const unseeded = new Random();

export function toMode(value: unknown, path: string): Mode {
  if (typeof value !== "string" || !MODES.includes(value)) {
    throw new UserError(
      path,
      `expected one of ${MODES.join(", ")}, got ${show(value)}${suggest(String(value), MODES)}`,
    );
  }
  return value === "play_and_wait" ? "play_async" : (value as Mode);
}

export function listKindFor(mode: Mode): "chord" | "sequence" {
  return mode === "play" || mode === "mix" ? "chord" : "sequence";
}

export function toVoice(value: unknown, path: string): string {
  if (typeof value === "string" || Number.isFinite(value)) return String(value);
  throw new UserError(path, `expected a number or a name, got ${show(value)}`);
}

/** The fields of an `opts` table. If it has a `seed`, that seeds the random values of its ranges. */
export function optionFields(raw: unknown, path: string): Fields {
  const table = toTable(raw, path);
  const seed = new Fields(table, path, unseeded).number("seed", SEED);
  return new Fields(table, path, seed === undefined ? unseeded : new Random(seed));
}

function readPackOptions(options: Fields): PackOptions | undefined {
  if (!options.has("pack")) return undefined;
  const fields = new Fields(toTable(options.table.pack, options.at("pack")), options.at("pack"));
  return {
    path: fields.string("path") ?? "",
    kind: (["keys", "actions"] as const).find((kind) => kind === fields.table.kind) ?? "lines",
    files: toTable(fields.table.files, fields.at("files")),
    isThemePartial: fields.boolean("is_theme_partial") ?? false,
    trim: fields.boolean("trim") ?? false,
    normalize: fields.boolean("normalize") ?? false,
    stereo: fields.number("stereo", PAN) ?? 0,
  };
}

export function readOptions(fields: Fields): PlayOptions {
  return {
    volume: fields.number("volume", VOLUME) ?? 1,
    pitch: fields.number("pitch", PITCH) ?? 1,
    pan: fields.number("pan", PAN) ?? 0,
    voice: toVoice(fields.table.voice ?? 0, fields.at("voice")),
    delay: fields.number("delay", DURATION) ?? 0,
    loop: fields.boolean("loop") ?? false,
    seed: fields.number("seed", SEED),
    pack: readPackOptions(fields),
    exceptKeys: Array.isArray(fields.table.except_keys) ? fields.table.except_keys.map(String) : undefined,
  };
}
