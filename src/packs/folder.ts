// Opens a sound pack that is stored as a folder.
import { readdir, readFile, realpath, stat } from "node:fs/promises";
import { basename, dirname, join, sep } from "node:path";
import { LIMITS } from "../base/limits.ts";
import { chooseManifest, foldCase, MANIFESTS, type PackSource } from "./pack.ts";

/** The subfolders of a level with more entries than this are not searched. */
const MAX_SEARCHED_ENTRIES = 500;
/** Unzipping often leaves a pack one folder down, and a pack without a manifest may have folders of its own. */
const DEPTH = { manifest: 2, audio: 3 };

async function listPaths(folder: string, depth: number): Promise<string[]> {
  let level = await readdir(folder);
  let paths = level;
  const hasManifest = level.some((name) => MANIFESTS.includes(foldCase(name)));
  for (let i = 1; i < depth && !hasManifest && level.length <= MAX_SEARCHED_ENTRIES; i++) {
    const visible = level.filter((path) => !basename(path).startsWith("."));
    const listings = await Promise.all(visible.map((path) => readdir(join(folder, path)).catch(() => [])));
    level = listings.flatMap((names, at) => names.map((name) => `${visible[at]}/${name}`));
    paths = paths.concat(level);
  }
  return paths;
}

async function readManifest(path: string): Promise<Buffer> {
  const stats = await stat(path);
  if (!stats.isFile()) throw new Error(`${basename(path)} is not a regular file`);
  if (stats.size > LIMITS.textBytes) {
    throw new Error(`${basename(path)} is larger than ${LIMITS.textBytes / 2 ** 20} MB`);
  }
  return readFile(path);
}

/** A folder's names, by themselves and without case. */
async function indexOf(folder: string): Promise<Map<string, string>> {
  const names = await readdir(folder).catch((): string[] => []);
  return new Map([
    ...names.map((name) => [foldCase(name), name] as const),
    ...names.map((name) => [name, name] as const),
  ]);
}

/** Nix and stow link each file of a pack to one other folder. `mayLeadTo` says whether a link is of that kind. */
async function locatorFor(
  folder: string,
  mayLeadTo: (real: string, path: string) => boolean,
): Promise<PackSource["locate"]> {
  const root = await realpath(folder);
  const indexes = new Map<string, Map<string, string>>();

  async function childOf(parent: string, wanted: string): Promise<string | undefined> {
    const index = indexes.get(parent) ?? (await indexOf(parent));
    indexes.set(parent, index);
    const name = index.get(wanted) ?? index.get(foldCase(wanted));
    return name && join(parent, name);
  }

  return async (segments) => {
    let path: string | undefined = folder;
    for (const segment of segments) path = path && (await childOf(path, segment));
    const real = path && (await realpath(path).catch(() => undefined));
    if (!path || !real) return undefined;
    if (!real.startsWith(root + sep) && !mayLeadTo(real, path)) {
      throw new Error(`${segments.join("/")} is a link that points outside the pack`);
    }
    return (await stat(real)).isFile() ? path : undefined;
  };
}

export async function openManifest(path: string): Promise<PackSource> {
  const [folder, realFolder] = [dirname(path), dirname(await realpath(path))];
  return {
    folder,
    manifest: { name: basename(path), bytes: await readManifest(path) },
    paths: await readdir(folder),
    locate: await locatorFor(folder, (real) => real.startsWith(realFolder + sep)),
    close() {},
  };
}

export async function openFolder(folder: string): Promise<PackSource> {
  const manifest = chooseManifest(await listPaths(folder, DEPTH.manifest));
  if (manifest) return openManifest(join(folder, manifest));
  const locate = await locatorFor(folder, (real, path) => basename(real) === basename(path));
  return { folder, paths: await listPaths(folder, DEPTH.audio), locate, close() {} };
}
