import { expect, test } from "vitest";
import { desk, sine } from "../../support/desk.ts";
import { AdaptiveBuffer } from "../../support/host-internals.ts";
import { bursts, cents, cut, jump, level, peak, pitch, RATE } from "../../support/listen.ts";
import { offline } from "../../support/offline.ts";

/** A sine's own largest step. */
const slope = (hertz: number, height = 0.5) => (2 * Math.PI * hertz * height * 1.1) / RATE;

test("play cuts its own voice within 5 ms and without a click, and empties its queue", () => {
  const { add, run } = desk();
  add("play", sine(200));
  add("append", sine(700));
  run(0.1012);
  add("play", sine(0, 0.01));
  const x = run(1);
  expect(bursts(x).length).toBe(1);
  // The limiter's look-ahead of up to two quanta was mixed before the cut.
  expect(bursts(x)[0].end - 0.1012 - 128 / RATE).toBeLessThan(0.005);
  expect(jump(x)).toBeLessThan(slope(200) + 0.004);
});

test("mix and other voices go on together", () => {
  const { add, run } = desk();
  add("play", sine(300, 0.5, 0.2), { voice: "a" });
  add("play", sine(500, 0.5, 0.2));
  add("mix", sine(900, 0.5, 0.2));
  const x = run(0.4);
  for (const hertz of [300, 500, 900]) expect(level(x, hertz)).toBeCloseTo(0.2, 2);
});

test("a siren of appended 16 ms tones has no seam", () => {
  const { add, run } = desk();
  for (let i = 0; i < 60; i++) add("append", { tone: 300 + 4 * i, ticks: 0.3, waveform: "sine", pan: i / 100 });
  const x = run(1.2);
  expect(bursts(x, 0.0005).map(({ length }) => length)).toEqual([expect.closeTo((60 * 0.3) / 18.2, 2)]);
  expect(jump(x)).toBeLessThan(slope(540));
  for (let at = 0.005; at < 0.97; at += 0.002) expect(peak(cut(x, at, at + 0.002))).toBeGreaterThan(0.19);
});

test("glides follow a straight line without zipper noise, and stay where they are cancelled", () => {
  const { add, run } = desk();
  const playback = add("play", sine(400, 3));
  playback.volume.to(0, 1);
  playback.pitch.to(2, 1);
  run(0.5);
  playback.volume.cancel();
  const x = run(1);
  expect(peak(cut(x, 0.248, 0.252))).toBeCloseTo(0.375, 2);
  expect(peak(cut(x, 1.2, 1.3))).toBeCloseTo(0.25, 2);
  expect(cents(pitch(cut(x, 0.24, 0.26)), 500)).toBeLessThan(5);
  expect(cents(pitch(cut(x, 1.1, 1.4)), 800)).toBeLessThan(1);
  expect(jump(cut(x, 0.01))).toBeLessThan(slope(800, 0.25));
});

test("a loud chord is limited, not clipped", async () => {
  const x = cut(await offline().hear([sine(200, 1, 1), sine(310, 1, 1), sine(470, 1, 1)]), 0.1, 0.9);
  expect(peak(x)).toBeGreaterThan(0.95);
  for (const product of [600, 930, 710, 980]) expect(level(x, product) / level(x, 200)).toBeLessThan(0.005);
});

test("a sound that is too loud from its first samples is not clipped there", async () => {
  const x = await offline().hear(Array(16).fill(sine(1000, 0.1, 1)));
  const flat = x.filter((sample, i) => Math.abs(sample) > 0.95 && sample === x[i + 1] && sample === x[i + 2]);
  expect(peak(cut(x, 0, 0.002))).toBeGreaterThan(0.8);
  expect(flat.length).toBe(0);
});

test("volume, pitch, pan, delay and loop", async () => {
  const { wav, hear } = offline();
  const { left, right } = await wav(sine(400), { volume: 0.5, pitch: 2, pan: 0.6, delay: 0.1 });
  expect(bursts(right)).toMatchObject([{ start: expect.closeTo(0.1, 3), length: expect.closeTo(0.25, 3) }]);
  expect(level(cut(right, 0.11, 0.34), 800)).toBeCloseTo(0.25, 3);
  expect(level(cut(left, 0.11, 0.34), 800)).toBeCloseTo(0.1, 3);
  const looped = await hear(sine(333, 0.05), { loop: true, duration: 0.5 });
  expect(looped.length).toBe(RATE / 2);
  expect(level(looped, 333)).toBeCloseTo(0.5, 2);
  expect(jump(looped)).toBeLessThan(slope(333));
});

test("the limits refuse clearly", () => {
  const { add } = desk();
  expect(() => add("play", Array(65).fill(sine(440)))).toThrow("65 sounds at once; the limit is 64");
  expect(() => Array.from({ length: 5000 }, () => add("append", sine(440)))).toThrow("the queue is full");
  expect(() => Array.from({ length: 70 }, (_, voice) => add("mix", sine(440), { voice }))).toThrow(
    "more than 64 voices",
  );
});

test("the cache stays within its bytes, and a cached sound equals a fresh one", async () => {
  const { preparer, hear } = offline();
  preparer.cache.resize(300000);
  const sound = (base_freq: number) => ({ base_freq, env_attack: 0, env_decay: 0.3 });
  const first = await hear(sound(100));
  expect(await hear(sound(100))).toEqual(first);
  for (let i = 0; i < 20; i++) await hear(sound(200 + i));
  expect(preparer.cache.used).toBeGreaterThan(200000);
  expect(preparer.cache.used).toBeLessThanOrEqual(300000);
  preparer.cache.resize(0);
  expect([await hear(sound(100)), preparer.cache.used]).toEqual([first, 0]);
});

test("the buffer grows at an underrun, shrinks after a clean spell, and learns when that was wrong", () => {
  const buffer = new AdaptiveBuffer();
  expect([buffer.grow(0), buffer.grow(0.01), buffer.scale]).toEqual([true, false, 1.5]);
  expect([buffer.shrinkIfStable(20), buffer.shrinkIfStable(31), buffer.scale]).toEqual([false, true, 1]);
  expect([buffer.grow(35), buffer.shrinkIfStable(70), buffer.shrinkIfStable(96)]).toEqual([true, false, true]);
});

test("after a loud sound, the limiter holds its gain briefly, and then lets a soft one return", () => {
  const { add, run } = desk();
  add("play", sine(1000, 1, 0.1));
  add("mix", sine(200, 0.1, 1), { volume: 4 });
  const x = run(0.8);
  const levelAt = (time: number) => level(cut(x, time, time + 0.01), 1000);
  expect(levelAt(0.105)).toBeCloseTo(0.025, 2);
  expect(levelAt(0.115)).toBeCloseTo(levelAt(0.105), 3);
  expect(levelAt(0.23)).toBeCloseTo(0.05, 2);
  expect(levelAt(0.6)).toBeCloseTo(0.1, 3);
});

test("a change of the master volume is a ramp", () => {
  const { add, run, mixer } = desk();
  add("play", sine(100, 1));
  run(0.1025);
  mixer.volume.to(0.2, 0.008);
  const x = run(0.2);
  expect([jump(x) < 0.01, peak(cut(x, 0.2, 0.3))]).toEqual([true, expect.closeTo(0.1, 3)]);
});

test("both channels get the same ramp", () => {
  const { add, mixer } = desk();
  add("play", sine(300)).volume.to(0, 0.02);
  const out = new Float32Array(2000);
  mixer.read(out);
  const [left, right] = [0, 1].map((channel) => out.filter((_, i) => i % 2 === channel));
  expect([peak(left) > 0.1, right]).toEqual([true, left]);
});
