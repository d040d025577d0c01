import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../support/cleanup.ts";
import { exportTheme, PortableSounds, readExportFile, writeExportFile } from "../../support/host-internals.ts";
import { offline } from "../../support/offline.ts";
import { folderOf, tones } from "../../support/packs.ts";

test("each file gets one place, which differs from the others in more than its case", () => {
  const folder = folderOf({ "a/ding.wav": tones([500]), "b/Ding.wav": tones([700]) });
  const sounds = new PortableSounds(offline().preparer.named);
  const given = ["a/ding.wav", "b/Ding.wav", "a/ding.wav"].map((file) => ({ file }));
  const places = sounds.convert(given, folder).map(({ file }) => file);
  expect([places, sounds.copies.size]).toEqual([["sounds/ding.wav", "sounds/Ding-2.wav", "sounds/ding.wav"], 2]);
});

test("names and texts are written out only where they refer to something", () => {
  const folder = folderOf({ "ding.wav": tones([500]), "inner.json": { file: "ding.wav" } });
  const { named } = offline().preparer;
  named.define("mine", { tone: 500 });
  named.define("circle", ["circle"]);
  const convert = (sound: unknown) => new PortableSounds(named).convert(sound, folder);
  const [unchanged, ding] = [["laser", "{ tone = 500 }", "https://sfxr.me/#x"], { file: "sounds/ding.wav" }];
  expect(convert(unchanged)).toEqual(unchanged);
  expect(convert(["mine", `{ file = "ding.wav" }`, { file: "inner.json" }])).toEqual([{ tone: 500 }, ding, ding]);
  expect(convert({ by_key: { a: { one_of: ["mine"] } } })).toEqual({ by_key: { a: { one_of: [{ tone: 500 }] } } });
  expect(() => convert("circle")).toThrow("a sound contains itself");
});

test.each(["new", "empty"])("an export to a folder that is %s leaves nothing if a copy fails", async (kind) => {
  const [pack, parent] = [folderOf({ "a.wav": tones([500]) }), join(scratch(), "parent")];
  const target = join(parent, "gift");
  if (kind === "empty") mkdirSync(target, { recursive: true });
  const readPack = async () => ({ origin: { folder: pack, files: [join(pack, "a.wav"), join(pack, "gone.wav")] } });
  const exporting = exportTheme([{ pack }], target, offline().preparer.named, readPack, new AbortController().signal);
  await expect(exporting).rejects.toThrow(`cannot export to ${target}`);
  expect(existsSync(parent) ? readdirSync(target) : "gone").toEqual(kind === "empty" ? [] : "gone");
});

test("a set of sounds is written in the order of their names, and replaces an earlier one", async () => {
  const path = join(scratch(), "all.json");
  await writeExportFile(path, new Map([["old", "hit"]]));
  await writeExportFile(path, new Map(Object.entries({ b: "hit", c: "hit", a: "hit" })));
  expect([...readExportFile(path).keys()]).toEqual(["a", "b", "c"]);
});

test.each([[[]], [{ format: "other", version: 1, sounds: {} }], [{ format: "player-one-sounds", version: 1 }]])(
  "%j is not a set of sounds",
  (content) => {
    expect(() => readExportFile(join(folderOf({ "a.json": content }), "a.json"))).toThrow("not a set of sounds");
  },
);
