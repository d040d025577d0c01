// Copies a theme's packs and audio files into a new folder, and rewrites the theme to name those copies.
import { createReadStream, createWriteStream } from "node:fs";
import { mkdir, readdir, rm, stat } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { pipeline } from "node:stream/promises";
import { errorCode, errorMessage, UserError } from "../base/errors.ts";
import { isTable, type Table } from "../describe/fields.ts";
import type { PackContents } from "../packs/read-pack.ts";
import { type Progress, supervise } from "../tasks/progress.ts";
import type { NamedSounds } from "./named-sounds.ts";
import { mapValues, Places, PortableSounds } from "./portable-sounds.ts";

/** One of the themes that make up a theme: a built-in one, a pack, or a table. */
export type Layer = { builtin: string } | { pack: string } | { entries: Table[]; files?: Table };

export interface ExportedTheme {
  /** A pack's path is relative now. */
  layers: Layer[];
  /** Such as `peon: CC-BY-NC-4.0`. */
  licences: string[];
}

async function requireEmpty(folder: string): Promise<void> {
  const names = await readdir(folder).catch((error) => {
    if (errorCode(error) === "ENOENT") return [];
    throw errorCode(error) === "ENOTDIR" ? new Error("it is not a folder") : error;
  });
  if (names.length > 0) throw new Error("it is not empty; give a new folder");
}

/** Unlike `copyFile`, this shows its progress, and does not hand on a source's read-only mode. */
async function copy(source: string, target: string, { signal, onProgress }: Required<Progress>): Promise<void> {
  if (!(await stat(source)).isFile()) throw new UserError(source, "it is not a regular file");
  await mkdir(dirname(target), { recursive: true });
  const reader = createReadStream(source).on("data", onProgress);
  await pipeline(reader, createWriteStream(target, { flags: "wx" }), { signal });
}

/** After a failure, nothing of it is left. */
async function copyAll(copies: Map<string, string>, folder: string, progress: Required<Progress>): Promise<void> {
  await requireEmpty(folder);
  const created = await mkdir(folder, { recursive: true });
  try {
    for (const [place, source] of copies) await copy(source, join(folder, place), progress);
  } catch (error) {
    const ours = created ? [created] : ["packs", "sounds"].map((name) => join(folder, name));
    for (const path of ours) await rm(path, { recursive: true, force: true });
    throw error;
  }
}

export async function exportTheme(
  given: Layer[],
  folder: string,
  named: NamedSounds,
  readPack: (path: string) => Promise<PackContents>,
  signal: AbortSignal,
): Promise<ExportedTheme> {
  const [sounds, places] = [new PortableSounds(named), new Places()];
  const licences = new Set<string>();

  /** Only what the pack needs is copied, since a user's own folder may hold anything. */
  async function addPack(path: string): Promise<string> {
    const { origin, licence } = await readPack(path);
    const place = places.of(origin.folder ?? path, "packs");
    if (origin.folder === undefined) sounds.copies.set(place, path);
    else for (const file of origin.files) sounds.copies.set(`${place}/${relative(origin.folder, file)}`, file);
    if (licence) licences.add(`${place.slice("packs/".length)}: ${licence}`);
    return `./${place}`;
  }

  const layers: Layer[] = [];
  for (const layer of given) {
    if ("pack" in layer) layers.push({ pack: await addPack(layer.pack) });
    else if ("builtin" in layer) layers.push(layer);
    else {
      const entries = layer.entries.map((entry) => ({ ...entry, sound: sounds.convert(entry.sound) }));
      const files = isTable(layer.files) ? { files: mapValues(layer.files, (sound) => sounds.convert(sound)) } : {};
      layers.push({ ...layer, entries, ...files });
    }
  }
  await supervise("the file system", { signal }, (progress) => copyAll(sounds.copies, folder, progress)).catch(
    (error) => {
      throw error instanceof UserError
        ? error
        : new UserError("", `cannot export to ${folder}: ${errorMessage(error)}`);
    },
  );
  return { layers, licences: [...licences] };
}
