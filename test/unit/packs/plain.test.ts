import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../../support/cleanup.ts";
import { purposeOf, readPack } from "../../support/host-internals.ts";
import { folderOf, tones, zipOf } from "../../support/packs.ts";

const SOUNDS = ["save", "delete", "command_failure", "key", "key_enter", "mouse_button"];

test.each([
  ["enter", { key: "<CR>" }],
  ["ENTER", { key: "<CR>" }],
  ["Return 2", { key: "<CR>" }],
  ["cherry_enter", { key: "<CR>" }],
  ["key_enter", { key: "<CR>" }],
  ["enter/loud", { key: "<CR>" }],
  ["space-bar", { key: "<Space>" }],
  ["press_back", { key: "<BS>" }],
  ["press/BACKSPACE", { key: "<BS>" }],
  ["release/ENTER", { key: "<CR>", isRelease: true }],
  ["enter_release", { key: "<CR>", isRelease: true }],
  ["enter-up", { key: "<CR>", isRelease: true }],
  ["enter-down", { key: "<CR>" }],
  ["up", { key: "<Up>" }],
  ["page_up", { key: "<PageUp>" }],
  ["ArrowLeft", { key: "<Left>" }],
  ["a", { key: "a" }],
  ["KeyA", { key: "a" }],
  ["key2", { key: "other" }],
  ["1", { key: "other" }],
  ["release", { key: "other", isRelease: true }],
  ["press/GENERIC_R0", { key: "other" }],
  ["thock", { key: "other" }],
  ["クリック", { key: "other" }],
  ["save", { sound: "save" }],
  ["Save (2)", { sound: "save" }],
  ["save/1", { sound: "save" }],
  ["command-failure", { sound: "command_failure" }],
  ["left_shift", {}],
])("a file named %s is for %j", (name, purpose) => {
  expect(purposeOf(name, { sounds: SOUNDS, hasLetters: false })).toEqual({ isRelease: false, ...purpose });
});

test("beside a file for each letter, a number is a key", () => {
  const keyOf = (name: string) => purposeOf(name, { sounds: SOUNDS, hasLetters: true }).key;
  expect(["1", "F2", "a2", "12"].map(keyOf)).toEqual(["1", "<F2>", "a", "other"]);
});

describe.each([
  ["a folder", folderOf],
  ["a zip", zipOf],
])("in %s without a manifest", (_, make) => {
  async function read(names: string[]) {
    const log: string[] = [];
    const lastsLonger = async (file: string) => file.includes("song");
    const options = { cache: scratch(), log: (text: string) => log.push(text), soundNames: SOUNDS, lastsLonger };
    const pack = await readPack(make(Object.fromEntries(names.map((name) => [name, tones([500])]))), options, {});
    return { ...pack, log };
  }
  /** The names of a sound's files, in order. */
  const filesOf = (sound: unknown) =>
    [...JSON.stringify(sound ?? {}).matchAll(/"file":"(.*?)"/g)].map(([, file]) =>
      basename(file).replace(/(~\d+)?\.\w+$/, ""),
    );

  test("numbered files are variants, a release follows its press, and the rest play for other keys", async () => {
    const names = ["click1.wav", "click2.WAV", "Enter.wav", "enter_release.wav", "release.wav", "space_up.wav"];
    const { keys, sounds } = await read([...names, "save.wav", "notes.txt", "._click1.wav", "__MACOSX/x.wav"]);
    expect(Object.keys(keys).sort()).toEqual(["<CR>", "<Space>", "other"]);
    expect(filesOf(keys.other)).toEqual(["click1", "click2", "release"]);
    expect(filesOf(keys["<CR>"]).map((name) => name.toLowerCase())).toEqual(["enter", "enter_release"]);
    expect(filesOf(keys["<Space>"])).toEqual(["click1", "click2", "space_up"]);
    expect(filesOf(sounds)).toEqual(["save"]);
  });

  test("a pack that unzipping has left some folders down is found", async () => {
    const { keys } = await read(["mine/press/key.wav", "mine/release/up.wav", "README"]);
    expect(filesOf(keys.other)).toEqual(["key"]);
  });

  test("delete is Backspace in a keyboard that has no other file for that", async () => {
    expect(filesOf((await read(["key.wav", "delete.wav"])).keys["<BS>"])).toEqual(["delete"]);
    for (const other of ["save.wav", "backspace.wav"])
      expect(filesOf((await read([other, "delete.wav"])).sounds.delete)).toEqual(["delete"]);
  });

  test("a file for one key leaves the others to the packs before it", async () => {
    expect(Object.keys((await read(["enter.wav"])).keys)).toEqual(["<CR>"]);
  });

  test("a long file among short ones is left out, and the log says so", async () => {
    const { keys, log } = await read(["key.wav", "song.wav"]);
    expect([filesOf(keys), log]).toEqual([["key"], [expect.stringContaining("song.wav lasts over 5 s")]]);
  });

  test.each([
    [["song1.mp3", "song2.mp3", "song3.mp3", "song4.mp3"], "it is not a sound pack: song1.mp3 lasts over 5 s"],
    [["blue/key.wav", "red/key.wav"], "it holds 2 folders of audio; give that of one pack, such as blue/"],
    [["notes.txt"], "it is not a sound pack: no audio files were found"],
    [["theme.lua", "sounds/ding.wav"], "it holds a theme, which is code; to run that, load its theme.lua"],
  ])("%j is refused", async (names, message) => {
    await expect(read(names)).rejects.toThrow(message);
  });
});
