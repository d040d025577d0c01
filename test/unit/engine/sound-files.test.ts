// Files that describe a sound, or refer to other files.
import { join } from "node:path";
import { expect, test } from "vitest";
import { pitches } from "../../support/listen.ts";
import { offline } from "../../support/offline.ts";
import { folderOf, tones } from "../../support/packs.ts";

test("a file's relative path starts at its own folder, and a text sound has none", async () => {
  const folder = folderOf({ "outer.json": { file: "in/inner.json" }, "in/inner.json": { file: "a.wav" } });
  folderOf({ "in/a.wav": tones([500]) }, folder);
  const { hear } = offline();
  expect(pitches(await hear({ file: join(folder, "outer.json") }))).toEqual([500]);
  await expect(hear(`{ file = "a.wav" }`)).rejects.toThrow("a path inside a text sound must be absolute");
});

test("a chain of files ends after three", async () => {
  const links = Object.fromEntries([1, 2, 3, 4].map((i) => [`${i}.json`, { file: `${i + 1}.json` }]));
  const folder = folderOf({ ...links, "5.json": { tone: 500, duration: 0.1, waveform: "sine" } });
  const { hear } = offline();
  expect(pitches(await hear({ file: join(folder, "2.json") }))).toEqual([500]);
  await expect(hear({ file: join(folder, "1.json") })).rejects.toThrow("or to each other in a loop");
});

test("a text that starts with its length, as bfxr saves it, is read without that", async () => {
  const text = `{ "tone": 500, "duration": 0.1, "waveform": "sine" }`;
  const folder = folderOf({ sound: Buffer.concat([Buffer.of(0, text.length), Buffer.from(text)]) });
  expect(pitches(await offline().hear({ file: join(folder, "sound") }))).toEqual([500]);
});
