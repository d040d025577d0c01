// Reads what a file of a pack without a manifest is for, from its name. docs/packs.md has the rule as a table.
import { OTHER_KEYS } from "../describe/keys.ts";
import { KEYS } from "./key-codes.ts";
import { foldCase } from "./pack.ts";

/** A key is named as in `by_key`, and a sound as in the mixer. With neither, the file never plays. */
export interface Purpose {
  key?: string;
  sound?: string;
  isRelease: boolean;
}

/** What the names in a folder may mean. */
export interface Vocabulary {
  /** The mixer's sounds. */
  sounds: string[];
  /** The folder has a file for each letter, so `1` and `f1` are keys too, and not variants. */
  hasLetters: boolean;
}

const OTHER_NAMES = {
  "<CR>": "return ent",
  "<Space>": "spacebar space_bar",
  "<BS>": "back back_space bksp",
  [OTHER_KEYS]: "key keys char",
};
/** Neovim does not report these keys. */
const MODIFIERS = "shift ctrl control alt option meta cmd command win super fn caps capslock caps_lock".split(" ");

const KEYS_BY_NAME = new Map([
  ...KEYS.flatMap(({ name, browserName }) =>
    [name.replace(/^<(.+)>$/, "$1"), browserName].map((each) => [foldCase(each), name] as const),
  ),
  ...Object.entries(OTHER_NAMES).flatMap(([key, names]) => names.split(" ").map((each) => [each, key] as const)),
]);

function meaningOf(name: string, sounds: string[]): Omit<Purpose, "isRelease"> | undefined {
  // The mixer's `key_enter` and the like are keys here, so that they can replace those of another pack.
  if (sounds.includes(name) && !/^key(_|$)/.test(name)) return { sound: name };
  if (MODIFIERS.includes(name)) return {};
  const key = KEYS_BY_NAME.get(name) ?? KEYS_BY_NAME.get(name.replace(/^key_?/, ""));
  return key === undefined ? undefined : { key };
}

/** `up` and `down` are arrow keys, unless they say which half of another key's stroke this is. */
function splitDirection(words: string[]): { rest: string[]; isRelease: boolean } {
  const direction = words.find((word) => word === "press" || word === "release");
  if (direction) return { rest: words.filter((word) => word !== direction), isRelease: direction === "release" };
  const isUpOrDown = (word: string): boolean => /^(key)?(up|down)$/.test(word);
  const isKeysName = /^((arrow|page)_)?(up|down)$/.test(words.join("_"));
  const half = isKeysName ? undefined : words.findLast(isUpOrDown);
  return { rest: words.filter((word) => word !== half), isRelease: half?.endsWith("up") === true };
}

const wordsOf = (name: string, keepsNumbers: boolean): string[] =>
  foldCase(name).match(keepsNumbers ? /[\p{L}\d]+/gu : /\p{L}+/gu) ?? [];

/** Whether a subfolder's name is part of its files' names, as in `press/enter.wav` and `save/1.wav`. */
export function isPartOfNames(folder: string, sounds: string[]): boolean {
  const { rest } = splitDirection(wordsOf(folder, true));
  return rest.length === 0 || meaningOf(rest.join("_"), sounds) !== undefined;
}

/** `path` has no extension. */
export function purposeOf(path: string, { sounds, hasLetters }: Vocabulary): Purpose {
  const exact = splitDirection(wordsOf(path, true));
  const numberedKey = hasLetters ? KEYS_BY_NAME.get(exact.rest.join("_")) : undefined;
  if (numberedKey && /\d/.test(numberedKey)) return { key: numberedKey, isRelease: exact.isRelease };
  const { rest, isRelease } = splitDirection(wordsOf(path, false));
  // The name may follow that of the pack, as in `cherry_enter`. A single letter there is no key, as in `generic_r0`.
  const endings = rest.map((_, i) => rest.slice(i)).filter((words, i) => i === 0 || words.join("").length > 1);
  const starts = path.includes("/") ? [splitDirection(wordsOf(path.split("/")[0], false)).rest] : [];
  const names = [rest.join(""), ...[...endings, ...starts].map((words) => words.join("_"))];
  const meaning = names.map((name) => meaningOf(name, sounds)).find(Boolean);
  return { ...(meaning ?? { key: OTHER_KEYS }), isRelease };
}
