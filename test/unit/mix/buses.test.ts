import fc from "fast-check";
import { expect, test } from "vitest";
import { scratch } from "../../support/cleanup.ts";
import { Buses, optionFields, Playback, Preparer, readOptions, Scheduler } from "../../support/host-internals.ts";
import { bursts, cut, level, peak, RATE } from "../../support/listen.ts";

const BUFFER = 882;
const STEP = 88;

/** An output whose streams each keep a buffer ahead of the ear while they sound, and the sum that the ear gets. */
function twoStreams(buffers = [BUFFER, BUFFER]) {
  const ignore = () => {};
  const preparer = new Preparer(scratch(), ignore, ignore);
  const scheduler = new Scheduler();
  let clock = 0;
  const buses = new Buses(scheduler, () => clock / RATE);
  buses.reset(2);
  const heard = new Float32Array(3 * RATE);
  const written = [0, 0];

  function fill(bus: number) {
    written[bus] = Math.max(written[bus], clock);
    const out = new Float32Array(2 * (clock + buffers[bus] - written[bus]));
    const frames = buses.read(bus, out, buffers[1] / RATE);
    for (let i = 0; i < frames; i++) heard[written[bus] + i] += out[2 * i];
    written[bus] += frames;
  }

  return {
    buses,
    heard,
    play(voice: string, tone: number, duration: number, volume = 1) {
      const description = preparer.parse({ tone, duration, waveform: "sine" }, "sound");
      const playback = new Playback(readOptions(optionFields({ voice, volume }, "opts")));
      playback.attach(preparer.prepare(description, "sound", { lists: "chord" }), preparer.contextFor(voice));
      playback.bus = buses.assign(duration);
      scheduler.add(playback, "play");
      buses.endGroup();
    },
    wait(time: number, streams = [0, 1]) {
      for (const end = clock + time * RATE; clock < end; clock += STEP) {
        for (const bus of streams) if (buses.isBusy(bus)) fill(bus);
      }
      return clock / RATE;
    },
  };
}

test.each([
  ["music", 60],
  ["a jingle", 0.6],
])("a key over %s waits behind no buffer", (_, length) => {
  const { play, wait, heard } = twoStreams();
  play("music", 300, length, 0.1);
  const at = wait(0.2);
  play("keys", 2000, 0.05);
  wait(0.2);
  expect(bursts(heard, 0.02, 0.15)[0].start - at).toBeLessThan(0.003);
});

test("music and a long sound leave a stream free for keys", () => {
  const { play, wait, heard } = twoStreams();
  play("music", 300, 60, 0.05);
  wait(0.1);
  play("speech", 400, 5, 0.05);
  const at = wait(0.1);
  play("keys", 2000, 0.05);
  wait(0.2);
  expect(bursts(heard, 0.02, 0.15)[0].start - at).toBeLessThan(0.003);
});

test("a key joins the busy first stream, if the end of a sound fills more of the second", () => {
  const { play, wait, heard } = twoStreams([BUFFER, 3 * BUFFER]);
  play("jingle", 300, 0.3, 0.05);
  wait(0.2);
  play("modes", 400, 0.2, 0.05);
  const at = wait(0.055);
  play("keys", 2000, 0.05);
  wait(0.2);
  expect(bursts(heard, 0.02, 0.15)[0].start - at).toBeCloseTo(BUFFER / RATE, 2);
});

test("music near full scale does not crowd a key out", () => {
  const { play, wait, heard } = twoStreams();
  play("music", 300, 60, 1.95);
  const at = wait(0.2);
  play("keys", 2000, 0.1);
  wait(0.3);
  expect(level(cut(heard, at + 0.04, at + 0.1), 2000)).toBeGreaterThan(0.3);
});

test("what sounds in the second stream goes on when the output has only one", () => {
  const { play, wait, heard, buses } = twoStreams();
  play("music", 300, 60);
  wait(0.2);
  buses.reset(1);
  const at = wait(0.3, [0]);
  expect(level(cut(heard, at - 0.1, at), 300)).toBeCloseTo(0.5, 2);
});

test("a new output plays nothing of a sound that was muted before it opened", () => {
  const { play, wait, heard, buses } = twoStreams();
  play("music", 300, 60);
  const at = wait(0.2);
  buses.setVolume(0);
  buses.reset(2);
  wait(0.3);
  expect(peak(cut(heard, 0, at))).toBeGreaterThan(0.4);
  expect(peak(cut(heard, at + BUFFER / RATE, at + 0.3))).toBe(0);
});

test("the sum of the streams stays within full scale", () => {
  const call = fc.record({
    voice: fc.constantFrom("a", "b", "c"),
    tone: fc.integer({ min: 60, max: 3000 }),
    length: fc.constantFrom(0.03, 0.2, 2),
    volume: fc.constantFrom(0.2, 0.9, 1, 2),
    pause: fc.constantFrom(0.002, 0.015, 0.1),
  });
  fc.assert(
    fc.property(fc.array(call, { minLength: 4, maxLength: 12 }), (calls) => {
      const { play, wait, heard } = twoStreams();
      for (const { voice, tone, length, volume, pause } of calls) {
        play(voice, tone, length, volume);
        wait(pause);
      }
      expect(peak(heard)).toBeLessThanOrEqual(1.000001);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test("a sound follows another on its stream until that has left the speakers", () => {
  const { buses, wait } = twoStreams();
  const before = { bus: 1, endedAt: 1000 * wait(0.1) };
  wait(0.01);
  expect(buses.busToFollow(before, 0.02)).toBe(1);
  wait(0.02);
  expect([buses.busToFollow(before, 0.02), buses.busToFollow(undefined, 0.02)]).toEqual([undefined, undefined]);
});

test("a jingle takes the second stream only while that is idle", () => {
  const { buses, play, wait } = twoStreams();
  const choice = () => [buses.assign(0.5), buses.endGroup()][0];
  expect(choice()).toBe(1);
  play("first", 300, 0.3, 0.1);
  expect(choice()).toBe(0);
  // It has been mixed to its end, which is still in the buffer.
  wait(0.29);
  expect([buses.isBusy(1), choice()]).toEqual([false, 0]);
  wait(0.05);
  expect(choice()).toBe(1);
});
