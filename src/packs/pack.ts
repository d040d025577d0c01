// The types and helpers shared by all sound pack formats.
// A pack is read into unparsed sounds, as a user would write them.
import { posix } from "node:path";
import { show, UserError } from "../base/errors.ts";
import type { Table } from "../describe/fields.ts";

export interface Pack {
  /** A `by_key` table for the keyboard, and one for the mouse's buttons. */
  keys?: Table;
  buttons?: Table;
  /** Sounds by CESP category, such as `task.complete`. */
  categories?: Table;
  /** Sounds by their names in the mixer, such as `save`. */
  sounds?: Table;
  volume?: number;
}

/** A manifest reader's access to the pack. */
export interface PackFiles {
  /**
   * The path of a file named in the manifest, or else of `alternative`, or undefined if both are missing.
   * `field` is for error messages.
   */
  find(name: string, field: string, alternative?: string): Promise<string | undefined>;
  /** Logs an error that affects only one sound. */
  log(message: string): void;
}

/** The files of one folder or zip. */
export interface PackSource {
  /** The folder that its paths are relative to. A zip has none. */
  folder?: string;
  manifest?: { name: string; bytes: Buffer };
  /** With slashes. Where there is a manifest, they are relative to its folder, and may leave out subfolders. */
  paths: string[];
  locate(segments: string[]): Promise<string | undefined>;
  close(): void;
}

export const MANIFESTS = ["openpeon.json", "config.json"];

/** File names are compared without case, as on macOS and Windows, where packs are made. */
export const foldCase = (name: string): string => name.normalize("NFC").toLowerCase();

/** A name that every file system takes. */
export const safeFileName = (name: string): string => name.replace(/[^\p{L}\p{N}_.-]/gu, "_").slice(-60);

/** Splits a path from a manifest into segments. Throws if the path points outside the pack. */
export function pathSegments(name: string, field: string): string[] {
  const path = posix.normalize(name.replaceAll("\\", "/"));
  const segments = path.split("/");
  const isAbsolute = /^(\/|~\/|[a-z]:|[a-z]+:\/)/i.test(path);
  if (isAbsolute || segments[0] === "..") throw new UserError(field, `the path ${show(name)} points outside the pack`);
  return segments;
}

/** Picks the shallowest manifest, and throws if several folders tie. A folder with both kinds is a CESP pack. */
export function chooseManifest(paths: string[]): string | undefined {
  const depthOf = (path: string): number => path.split("/").length;
  const folderOf = (path: string): string => path.slice(0, path.lastIndexOf("/") + 1);
  const manifests = MANIFESTS.flatMap((name) =>
    paths.filter((path) => foldCase(path) === foldCase(folderOf(path)) + name),
  );
  if (manifests.length === 0) return undefined;
  const least = Math.min(...manifests.map(depthOf));
  const nearest = manifests.filter((path) => depthOf(path) === least);
  const folders = [...new Set(nearest.map(folderOf))].sort();
  if (folders.length === 1) return nearest[0];
  throw new Error(`it holds ${folders.length} packs; give the folder of one, such as ${folders[0]}`);
}

/** `from` forces the file to be read as audio, never as a description, which could name files outside the pack. */
export const audioFileSound = (file: string): Table => ({ file, from: 0 });

export function oneOf(sounds: unknown[]): unknown {
  return sounds.length > 1 ? { one_of: sounds } : sounds[0];
}
