// Offers the desktop's installed packs to a remote editor by name. The editor gets no path, and can give none.
import { readdirSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { NamedSounds } from "../engine/named-sounds.ts";
import { cacheFolder, dataFolder } from "../files/neovim-folders.ts";
import type { PackEntry } from "../packs/theme-entries.ts";

const ZIP = /\.zip$/i;

function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** The packs' paths, by name. The shim's packs/installed.lua does the same for a local editor. */
export function installedPacks(): Map<string, string> {
  const packs = new Map<string, string>();
  for (const folder of [join(dataFolder(), "packs"), join(homedir(), ".openpeon", "packs")]) {
    for (const file of listFolder(folder)) {
      const [path, name] = [join(folder, file), file.replace(ZIP, "")];
      if (file.startsWith(".") || file === "__MACOSX" || packs.has(name)) continue;
      if (ZIP.test(file) || statSync(path, { throwIfNoEntry: false })?.isDirectory()) packs.set(name, path);
    }
  }
  return packs;
}

/** The pack's theme entries, in which a name stands for each sound. False if no such pack is installed. */
export async function readInstalledPack(
  name: string,
  named: NamedSounds,
  readPack: (path: string, cache: string) => Promise<PackEntry[]>,
): Promise<PackEntry[] | false> {
  const path = installedPacks().get(name);
  if (path === undefined) return false;
  const entries = await readPack(path, join(cacheFolder(), "packs"));
  return entries.map((entry) => {
    const soundName = `pack ${name}: ${entry.signal ?? entry.event ?? entry.name}`;
    named.install(soundName, entry.sound);
    return { ...entry, sound: soundName };
  });
}
