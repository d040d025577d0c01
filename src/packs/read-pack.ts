// The entry point for sound packs: opens a folder or a zip, and reads its manifest, or else its files' names.
import { stat } from "node:fs/promises";
import { join } from "node:path";
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { errorMessage, show, UserError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import type { Log } from "../base/log.ts";
import { isTable, toTable } from "../describe/fields.ts";
import { parseJson } from "../describe/literal.ts";
import { type Progress, supervise } from "../tasks/progress.ts";
import { readCesp } from "./cesp.ts";
import { openFolder, openManifest } from "./folder.ts";
import { readMechvibes } from "./mechvibes.ts";
import { readMechvibesDx } from "./mechvibes-dx.ts";
import type { Pack, PackFiles, PackSource } from "./pack.ts";
import { foldCase, pathSegments } from "./pack.ts";
import { type PlainOptions, readPlain } from "./plain.ts";

export interface PackOptions extends PlainOptions {
  /** Where zips are unpacked. */
  cache: string;
  log: Log;
}

export interface PackContents extends Pack {
  /** The folder that it was read from, and the files in that which it needs. A zip has no folder. */
  origin: { folder?: string; files: string[] };
  /** Its name, or where to read it. */
  licence?: string;
}

const LICENCE_FILE = /(^|\/)(licen[cs]e|copying)[^/]*$/i;

/** Detects the manifest's format from its keys. */
export function readManifest(manifest: unknown, files: PackFiles): Promise<Pack> {
  if (!isTable(manifest)) throw new UserError("", `expected a table, got ${show(manifest)}`);
  if ("categories" in manifest) return readCesp(manifest, files);
  if ("definitions" in manifest) return readMechvibesDx(manifest, toTable(manifest.definitions, "definitions"), files);
  if ("defines" in manifest || "sound" in manifest) {
    return readMechvibes(manifest, toTable(manifest.defines, "defines"), files);
  }
  throw new UserError("", 'expected "defines" or "definitions" (Mechvibes), or "categories" (CESP)');
}

/** Counts as the parser does: every table is one sound. */
function countSounds(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  const inner = Object.values(value).reduce((sum: number, part) => sum + countSounds(part), 0);
  return Array.isArray(value) ? inner : inner + 1;
}

/** The parser would refuse a larger sound too, but only after the pack had been accepted. */
function checkSize({ keys, buttons, categories, sounds }: Pack): void {
  for (const [name, sound] of Object.entries({
    "the keyboard": keys,
    "the mouse": buttons,
    ...categories,
    ...sounds,
  })) {
    const count = countSounds(sound) - 1;
    if (count > LIMITS.sounds) throw new UserError("", `${name} has ${count} sounds; the limit is ${LIMITS.sounds}`);
  }
}

async function open(path: string, cache: string, progress: Required<Progress>): Promise<PackSource> {
  const stats = await stat(path);
  if (stats.isDirectory()) return openFolder(path);
  if (!stats.isFile()) throw new Error("it is neither a folder nor a zip");
  if (/\.json$/i.test(path)) return openManifest(path);
  const { openZip } = await import("./zip.ts");
  return openZip(path, stats, cache, progress);
}

async function originOf(source: PackSource, files: string[], stated: unknown): Promise<Omit<PackContents, keyof Pack>> {
  const { folder, manifest, paths } = source;
  const name = paths.find((each) => LICENCE_FILE.test(each));
  const licenceFile = folder && name && (await source.locate(name.split("/")).catch(() => undefined));
  const others = [folder && manifest && join(folder, manifest.name), licenceFile].flatMap((file) => file || []);
  const licence = typeof stated === "string" ? stated.slice(0, 200) : name && `see its ${name}`;
  return { origin: { folder, files: [...files, ...others] }, licence };
}

async function read(path: string, options: PackOptions, progress: Required<Progress>): Promise<PackContents> {
  const source = await open(path, options.cache, progress);
  const manifestName = foldCase(source.manifest?.name ?? "");
  const found = new Map<string, string | undefined>();
  const files: PackFiles = {
    async find(name, field, alternative) {
      progress.signal.throwIfAborted();
      if (found.size > LIMITS.packFiles) throw new UserError("", `it names more than ${LIMITS.packFiles} files`);
      const locate = (each?: string) => (each === undefined ? undefined : source.locate(pathSegments(each, field)));
      if (!found.has(name)) found.set(name, (await locate(name)) ?? (await locate(alternative)));
      progress.onProgress();
      return found.get(name);
    },
    log: (message) => options.log([path, manifestName, message].filter(Boolean).join(": ")),
  };
  try {
    const manifest = source.manifest && parseJson(legacyHookDecode(source.manifest.bytes), "");
    const pack = await (source.manifest ? readManifest(manifest, files) : readPlain(source.paths, files, options));
    const missing = [...found.keys()].filter((name) => !found.get(name));
    // Even well-known packs lack some files, so log this instead of warning at every start.
    if (missing.length > 0) options.log(`${path}: these files are missing: ${missing.join(", ")}`);
    checkSize(pack);
    if (pack.keys || pack.buttons || pack.categories || pack.sounds) {
      const used = [...found.values()].flatMap((file) => file ?? []);
      return { ...pack, ...(await originOf(source, used, isTable(manifest) && manifest.license)) };
    }
    throw new UserError(
      "",
      missing.length > 0
        ? `its sounds are missing, such as ${show(missing[0])}`
        : "it has no sounds for known key codes, mouse buttons or editor events",
    );
  } catch (error) {
    throw error instanceof UserError ? new UserError(manifestName, error.message) : error;
  } finally {
    source.close();
  }
}

/** `path` is a folder, a zip or a manifest. */
export async function readPack(path: string, options: PackOptions, progress: Progress): Promise<PackContents> {
  try {
    return await supervise("the file system", progress, (supervised) => read(path, options, supervised));
  } catch (error) {
    throw new UserError(path, errorMessage(error));
  }
}
