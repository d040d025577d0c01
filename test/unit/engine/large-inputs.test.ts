import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { later, scratch } from "../../support/cleanup.ts";
import { Glide, measureWaveform, RecordingDecoder, readPack } from "../../support/host-internals.ts";
import { bursts, heard, pitch } from "../../support/listen.ts";
import { offline } from "../../support/offline.ts";
import { folderOf, tones } from "../../support/packs.ts";

function watchDecoder() {
  const decode = vi.spyOn(RecordingDecoder.prototype, "decode");
  later(() => decode.mockRestore());
  return decode;
}

test("slices are decoded in the order of their file, and play in their own", async () => {
  const decode = watchDecoder();
  const file = join(folderOf({ "a.wav": tones([500, 700, 900], 0.1) }), "a.wav");
  const slice = (from: number) => ({
    sequence: [
      { file, from, to: from + 0.05 },
      { tone: 0, duration: 0.05 },
    ],
  });
  const x = await offline().hear({ sequence: [0.2, 0, 0.1].map(slice) });
  expect(bursts(x).flatMap(({ samples }) => heard(samples, [500, 700, 900]))).toEqual([900, 500, 700]);
  expect(decode.mock.calls.map(([job]) => job.slice.from)).toEqual([0, 0.1, 0.2]);
});

test("a sound is refused as soon as its audio passes the limit on memory, in which a repeat counts once", async () => {
  const recording = { kind: "recording", rate: 44100, channels: 1, frames: 0, bytes: 2 ** 20 };
  const decode = watchDecoder().mockImplementation(async () => ({ ...recording }));
  const file = join(folderOf({ "a.wav": tones([500]) }), "a.wav");
  const { preparer } = offline();
  const load = (sequence: object[]) =>
    preparer.prepare(preparer.parse({ sequence }, "sound"), "sound", { lists: "chord" }, {});
  expect((await load(Array(1000).fill({ file }))).parts).toHaveLength(1000);
  decode.mockClear();
  await expect(load(Array.from({ length: 1000 }, (_, from) => ({ file, from })))).rejects.toThrow("more than 512 MB");
  expect(decode).toHaveBeenCalledTimes(513);
});

test("a streamed file is rendered without a gap, however fast it is read", async () => {
  const file = join(folderOf({ "long.wav": tones([20], 60) }), "long.wav");
  const x = await offline().hear({ file }, { pitch: 16, sample_rate: 1000 });
  expect([x.length, bursts(x, 0.0005).length]).toEqual([3750, 1]);
});

test.each([48000, 32000, 47981])("a tone keeps its pitch and its purity at %d Hz", async (rate) => {
  const { hear } = offline();
  const x = await hear({ tone: 5000, duration: 0.5, waveform: "sine" }, { sample_rate: rate, sample_size: 32 });
  const turn = 2 * Math.cos((2 * Math.PI * 5000) / rate);
  // For a pure sine, this is zero.
  const rest = x.slice(2000, 12000).map((_, i) => Math.abs(x[2001 + i] + x[1999 + i] - turn * x[2000 + i]));
  expect(Math.max(...rest)).toBeLessThan(1e-4);
  expect((pitch(x) * rate) / 44100).toBeCloseTo(5000, -1);
});

test("saved sounds are listed from the start of their files", async () => {
  const { preparer, folder, warnings } = offline();
  for (const name of ["plain", "Two Words", "größe"]) await preparer.named.saved.save(name, "blip", false);
  const file = join(folder, "saved/sound-plain.json");
  writeFileSync(file, `${readFileSync(file)} and what a parser would refuse`);
  expect([preparer.named.names().sort(), warnings]).toEqual([["Two Words", "größe", "plain"], []]);
});

test("the studio draws only the start of a long note, and keeps that while the note stays the same", async () => {
  const { preparer } = offline();
  const note = { wave_type: "square", env_attack: 80, env_sustain: 1, env_decay: 1 };
  const [long, again] = [await measureWaveform(preparer, note, 10), await measureWaveform(preparer, { ...note }, 10)];
  const loudest = await measureWaveform(preparer, { ...note, env_attack: 1 }, 10);
  expect(again).toBe(long);
  expect([long.duration, long.peak / loudest.peak]).toEqual([expect.closeTo(82, 1), expect.closeTo(0.1, 1)]);
});

test("a manifest that names too many files is refused", async () => {
  const sounds = Array.from({ length: 20000 }, (_, i) => ({ file: `${i}.wav` }));
  const pack = folderOf({ "openpeon.json": { categories: { "task.error": { sounds } } } });
  await expect(readPack(pack, { cache: scratch(), log() {} }, {})).rejects.toThrow("it names more than 10000 files");
});

test("a value reads back as it was set during smoothing, and as it is during a glide", () => {
  const [set, gliding] = [new Glide(0), new Glide(0)];
  set.to(1, 0.008);
  gliding.to(1, 2);
  gliding.advance(1);
  expect([set.reading, gliding.reading]).toEqual([1, 0.5]);
});
