// Reads a pack that has no manifest: a folder or zip of audio files, which are named after what they play for.
import { posix } from "node:path";
import { LIMITS } from "../base/limits.ts";
import type { Seconds } from "../base/units.ts";
import { codecForExtension } from "../decode/sniff.ts";
import type { Table } from "../describe/fields.ts";
import { LETTERS, OTHER_KEYS } from "../describe/keys.ts";
import { isPartOfNames, type Purpose, purposeOf } from "./file-names.ts";
import { pressAndRelease } from "./keystrokes.ts";
import { audioFileSound, foldCase, oneOf, type Pack, type PackFiles } from "./pack.ts";

export interface PlainOptions {
  /** The names of the mixer's sounds. */
  soundNames: string[];
  lastsLonger(file: string, seconds: Seconds): Promise<boolean>;
}

type Sample = Purpose & { path: string };

const CONVERTED_EXTENSIONS = ["m4a", "aac", "webm", "wma"];
const MAX_KEY_LENGTH: Seconds = 5;
/** This many long files show that a folder holds music, unless more are short. */
const ENOUGH_SONGS = 3;
/** A small file spends most of its time waiting for the file system. */
const FILES_AT_ONCE = 8;

function isAudio(path: string): boolean {
  const extension = foldCase(posix.extname(path).slice(1));
  const isHidden = /(^|\/)(\.|__MACOSX\/)/.test(path);
  return !isHidden && (codecForExtension(extension) !== undefined || CONVERTED_EXTENSIONS.includes(extension));
}

/** The pack's folder, and its files in that. Unzipping often leaves a pack some folders down. */
function findFiles(paths: string[], soundNames: string[], root = ""): { root: string; names: string[] } {
  const inside = paths.filter((path) => path.startsWith(root)).map((path) => path.slice(root.length));
  const audio = inside.filter(isAudio).map((path) => path.split("/"));
  const isOwn = (steps: string[]): boolean =>
    steps.length === 1 || (steps.length === 2 && isPartOfNames(steps[0], soundNames));
  const others = [...new Set(audio.filter((steps) => !isOwn(steps)).map(([folder]) => folder))].sort();
  const isHere = audio.some((steps) => steps.length === 1) || (audio.length > 0 && others.length === 0);
  if (isHere) return { root, names: audio.filter(isOwn).map((steps) => steps.join("/")) };
  if (inside.includes("theme.lua"))
    throw new Error(`it holds a theme, which is code; to run that, load its ${root}theme.lua`);
  if (others.length === 0) throw new Error("it is not a sound pack: no audio files were found");
  const folders = [...new Set(audio.map(([folder]) => folder))].sort();
  if (folders.length === 1) return findFiles(paths, soundNames, `${root}${folders[0]}/`);
  throw new Error(`it holds ${folders.length} folders of audio; give that of one pack, such as ${root}${others[0]}/`);
}

/** A keyboard's `delete` is Backspace, as on a Mac, unless it has another file for that key. */
function withDeleteAsKey(samples: Sample[]): Sample[] {
  const isKeyboard = samples.some(({ key }) => key === OTHER_KEYS || key === "a");
  if (!isKeyboard || samples.some(({ key }) => key === "<BS>")) return samples;
  return samples.map((sample) => (sample.sound === "delete" ? { ...sample, sound: undefined, key: "<BS>" } : sample));
}

/** Finds the files, and leaves out those that would play for any key although they are as long as music. */
async function locate(samples: Sample[], files: PackFiles, { lastsLonger }: PlainOptions): Promise<Sample[]> {
  const [found, long]: Sample[][] = [[], []];
  async function inspect(sample: Sample): Promise<{ sample: Sample; path?: string; isLong: boolean }> {
    const path = await files.find(sample.path, sample.path);
    const isLong = path !== undefined && sample.key === OTHER_KEYS && (await lastsLonger(path, MAX_KEY_LENGTH));
    return { sample, path, isLong };
  }
  for (let at = 0; at < samples.length; at += FILES_AT_ONCE) {
    for (const { sample, path, isLong } of await Promise.all(samples.slice(at, at + FILES_AT_ONCE).map(inspect))) {
      if (isLong) long.push(sample);
      else if (path) found.push({ ...sample, path });
    }
    if (long.length >= ENOUGH_SONGS && long.length > found.length) break;
  }
  const cause = `${long[0]?.path} lasts over ${MAX_KEY_LENGTH} s, which is too long for a key`;
  if (long.length > found.length) throw new Error(`it is not a sound pack: ${cause}`);
  if (long.length > 0) files.log(`${cause}; ${long.length} such files are left out`);
  return found;
}

function soundOf(samples: Sample[], matches: (sample: Sample) => boolean): unknown {
  return oneOf(samples.filter(matches).map(({ path }) => audioFileSound(path)));
}

/** Without `other`, the keys that it lacks keep the sounds of the packs before it. */
function keystrokes(samples: Sample[]): Table | undefined {
  const half = (key: string, isRelease: boolean): unknown =>
    soundOf(samples, (sample) => sample.key === key && sample.isRelease === isRelease);
  const isLetter = ({ key = "", isRelease }: Sample): boolean => LETTERS.includes(key) && !isRelease;
  const hasManyLetters = new Set(samples.filter(isLetter).map(({ key }) => key)).size > 1;
  const anyPress = half(OTHER_KEYS, false) ?? (hasManyLetters ? soundOf(samples, isLetter) : undefined);
  const anyRelease = half(OTHER_KEYS, true);
  const keys: Table = {};
  for (const key of new Set([...samples.flatMap(({ key }) => key ?? []), OTHER_KEYS])) {
    const sound = pressAndRelease(half(key, false) ?? anyPress, half(key, true) ?? anyRelease);
    if (sound) keys[key] = sound;
  }
  return Object.keys(keys).length > 0 ? keys : undefined;
}

export async function readPlain(paths: string[], files: PackFiles, options: PlainOptions): Promise<Pack> {
  const { root, names } = findFiles(paths, options.soundNames);
  if (names.length > LIMITS.sounds)
    throw new Error(`it has ${names.length} audio files; the limit is ${LIMITS.sounds}`);
  const stems = names.sort().map((name) => name.slice(0, name.lastIndexOf(".")));
  const vocabulary = { sounds: options.soundNames, hasLetters: stems.some((stem) => /(^|\/)a$/i.test(stem)) };
  const named = stems.map((stem, i) => ({ ...purposeOf(stem, vocabulary), path: root + names[i] }));
  const samples = await locate(
    withDeleteAsKey(named).filter(({ key, sound }) => key ?? sound),
    files,
    options,
  );
  const sounds: Table = {};
  for (const name of new Set(samples.flatMap(({ sound }) => sound ?? []))) {
    const half = (isRelease: boolean): unknown =>
      soundOf(samples, (sample) => sample.sound === name && sample.isRelease === isRelease);
    sounds[name] = pressAndRelease(half(false), half(true)) ?? half(true);
  }
  const { mouse_button, ...others } = sounds;
  return {
    keys: keystrokes(samples),
    buttons: mouse_button ? { [OTHER_KEYS]: mouse_button } : undefined,
    sounds: Object.keys(others).length > 0 ? others : undefined,
  };
}
