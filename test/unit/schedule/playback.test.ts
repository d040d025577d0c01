// The controls of one sound, on the sample clock.
import { expect, test, vi } from "vitest";
import { later } from "../../support/cleanup.ts";
import { desk, sine } from "../../support/desk.ts";
import { bursts, cut, jump, level, peak, pitches, RATE } from "../../support/listen.ts";

const TUNE = { sequence: [sine(300, 0.2), sine(600, 0.2)] };
/** A little more than the largest step of the higher of those tones. */
const SMOOTH = 0.05;

test("a seek fades out, and goes on from the new place", () => {
  const { add, run } = desk();
  const playback = add("play", TUNE);
  run(0.0508);
  playback.seek(0.3004);
  expect([playback.time, playback.remaining]).toEqual([0.3004, expect.closeTo(0.1, 2)]);
  const x = run(0.5);
  expect([level(cut(x, 0.08, 0.14), 600), bursts(x)[0].end]).toEqual([expect.closeTo(0.5, 2), expect.closeTo(0.16, 2)]);
  expect(jump(x)).toBeLessThan(SMOOTH);
});

test.each([
  [0.3, 0, 0.1],
  [0, 0.5, 0.4],
])("a seek to %d s before the start plays nothing from elsewhere", (time, firstPeak, length) => {
  const { add, run } = desk();
  add("play", { sequence: [sine(3000, 0.2), sine(0, 0.15), sine(600, 0.05)] }).seek(time);
  const x = run(0.5);
  expect([peak(cut(x, 0, 0.004)), bursts(x).at(-1).end]).toEqual([
    expect.closeTo(firstPeak, 1),
    expect.closeTo(length, 2),
  ]);
});

test("a pause fades out and keeps the place, and one before the start plays nothing", () => {
  const { add, run, scheduler } = desk();
  const playback = add("play", TUNE);
  playback.paused = true;
  expect([peak(run(0.1)), playback.time, scheduler.isBusy()]).toEqual([0, 0, false]);
  playback.paused = false;
  run(0.0508);
  playback.paused = true;
  expect(jump(run(0.1))).toBeLessThan(SMOOTH);
  expect([playback.time, scheduler.isBusy()]).toEqual([expect.closeTo(0.057, 2), false]);
});

test.each([
  ["pan", 1],
  ["audible", 0],
  ["volume", 0],
])("a glide of %s to %d silences the left channel", (control, target) => {
  const { add, run } = desk();
  add("play", sine(400))[control].to(target, 0.1);
  const x = run(0.2);
  expect([peak(cut(x, 0, 0.02)) > 0.4, peak(cut(x, 0.11))]).toEqual([true, expect.closeTo(0, 5)]);
});

test.each(["plays to its end", "is stopped"])("a sound that %s says so, once", (how) => {
  const { add, run, scheduler } = desk();
  const [playback, onEnd] = [add("play", sine(400, 0.1)), vi.fn()];
  playback.onEnd(onEnd);
  run(0.05);
  expect([scheduler.state("0").playing, playback.isComplete]).toEqual([true, false]);
  if (how === "is stopped") playback.stop();
  expect(scheduler.state("0").playing).toBe(how !== "is stopped");
  run(how === "is stopped" ? 0.01 : 0.06);
  expect([onEnd.mock.calls.length, playback.isComplete]).toEqual([1, how !== "is stopped"]);
  expect([scheduler.state("0").playing, playback.endedAt <= performance.now()]).toEqual([false, true]);
});

test("an appended sound's delay counts from the end of the last, which ends without a click", () => {
  const { add, run } = desk();
  add("append", sine(300, 0.1008));
  add("append", sine(600, 0.1), { delay: 0.05 });
  const x = run(0.3);
  expect([pitches(x), Math.abs(bursts(x)[1].start - 0.1508) * RATE < 20]).toEqual([[300, 600], true]);
  expect(jump(x)).toBeLessThan(SMOOTH);
});

test("a sound that has begun in time is not dropped later", () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  later(() => vi.useRealTimers());
  const { add, run } = desk();
  const playback = add("mix", sine(400));
  playback.dropAfter(Date.now() + 250);
  expect(playback.isOverdue).toBe(false);
  run(0.01);
  vi.advanceTimersByTime(1000);
  run(0.01);
  expect(playback.ended).toBe(false);
});

test("voices that have fallen silent do not count towards the limit, and a paused one stays paused", () => {
  const { add, mixer, scheduler } = desk();
  scheduler.pause("kept", true);
  for (let voice = 0; voice < 100; voice++) {
    add("play", sine(400, 0.001), { voice });
    mixer.read(new Float32Array(1000));
  }
  expect(scheduler.state("kept").paused).toBe(true);
});

test.each([0.5, 8])("at volume %d, a sound at the right is the mirror of one at the left", (volume) => {
  const channels = (pan: number) => {
    const { add, mixer } = desk();
    add("play", sine(300, 0.05), { volume, pan });
    mixer.volume.to(0.5, 0.02);
    const out = new Float32Array(6000).fill(9);
    mixer.read(out);
    return [0, 1].map((channel) => out.filter((_, i) => i % 2 === channel));
  };
  const [atLeft, atRight] = [channels(-0.9), channels(0.9)];
  expect(atRight).toEqual(atLeft.toReversed());
  expect(peak(atLeft[0])).toBeCloseTo(Math.min(1, volume / 2), 1);
});
