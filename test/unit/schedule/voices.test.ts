import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { later } from "../../support/cleanup.ts";
import { desk, sine } from "../../support/desk.ts";
import { cut, level } from "../../support/listen.ts";

const STEP = 0.1;
const VOLUME = 0.05;

const voice = fc.constantFrom("a", "b");
const mode = fc.constantFrom("play", "play_async", "append", "mix");
const command = fc.oneof(
  { weight: 3, arbitrary: fc.record({ kind: mode, voice, steps: fc.integer({ min: 1, max: 3 }) }) },
  fc.record({ kind: fc.constantFrom("stop", "stop all", "pause", "resume"), voice }),
);

/** The manual's rules for a voice, in whole steps of time. */
class ModelVoice {
  queue: { hertz: number; steps: number }[] = [];
  mixed: { hertz: number; steps: number }[] = [];
  isPaused = false;

  apply(kind: string, sound?: { hertz: number; steps: number }) {
    if (/^(play|stop)/.test(kind)) [this.queue, this.mixed] = [[], []];
    if (/^(stop|resume|pause)/.test(kind)) this.isPaused = kind === "pause";
    else (kind === "mix" ? this.mixed : this.queue).push(sound);
  }

  /** The pitches that sound during the next step. */
  advance(): number[] {
    const sounding = this.isPaused ? [] : [...this.queue.slice(0, 1), ...this.mixed];
    for (const sound of sounding) sound.steps--;
    [this.queue, this.mixed] = [this.queue, this.mixed].map((sounds) => sounds.filter(({ steps }) => steps > 0));
    return sounding.map(({ hertz }) => hertz);
  }
}

test("any series of calls sounds as the rules of the modes say", () => {
  const property = fc.property(fc.array(command, { minLength: 4, maxLength: 9 }), (commands) => {
    const { add, run, scheduler } = desk();
    const model = { a: new ModelVoice(), b: new ModelVoice() };
    const pitches = commands.map((_, i) => 500 + 300 * i);
    for (const [i, { kind, voice, steps }] of commands.entries()) {
      if (steps) add(kind, sine(pitches[i], steps * STEP, VOLUME), { voice });
      else if (kind.startsWith("stop")) scheduler.stop(kind === "stop" ? voice : undefined);
      else scheduler.pause(voice, kind === "pause");
      const affected = kind === "stop all" ? Object.values(model) : [model[voice]];
      for (const each of affected) each.apply(kind, { hertz: pitches[i], steps });
      const middle = cut(run(STEP), (i + 0.3) * STEP, (i + 0.7) * STEP);
      const expected = [...model.a.advance(), ...model.b.advance()].sort((x, y) => x - y);
      expect(pitches.filter((hertz) => level(middle, hertz) > VOLUME / 2)).toEqual(expected);
      expect(scheduler.state(voice).paused).toBe(model[voice].isPaused);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 80 });
});

test("the limit on all sounds counts other voices, and not what a sound replaces", () => {
  const { add } = desk();
  const chord = Array(64).fill(sine(440));
  for (const voice of [1, 2, 3, 4]) add("play", chord, { voice });
  expect(() => add("play", sine(440), { voice: 5 })).toThrow("more than 256 sounds are playing at once");
  expect(() => add("mix", sine(440), { voice: 4 })).toThrow("more than 256 sounds are playing at once");
  expect(add("play", chord, { voice: 4 }).ended).toBe(false);
});

test("the oldest mixed sound gives way to the 33rd", () => {
  const { add } = desk();
  const sounds = Array.from({ length: 34 }, () => add("mix", sine(440)));
  expect(sounds.map(({ stopping }) => stopping)).toEqual([true, true, ...Array(32).fill(false)]);
});

test("a theme's mixed sound replaces only those that a stalled output has not started", () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  later(() => vi.useRealTimers());
  const { add, run } = desk();
  const trigger = { entry: 1, invocation: 1, at: 0, isKeyRepeat: false };
  const started = add("mix", sine(500), {}, trigger);
  run(0.01);
  const waiting = add("mix", sine(700), {}, trigger);
  waiting.dropAfter(Infinity);
  vi.advanceTimersByTime(50);
  add("mix", sine(900));
  expect([started.stopping, waiting.stopping]).toEqual([false, false]);
  add("mix", sine(900), {}, trigger);
  expect([started.stopping, waiting.stopping]).toEqual([false, true]);
});

test.each([
  ["a held key's sound is queued behind a short one", 0.01, true, false],
  ["it is dropped behind a long one", 5, true, true],
  ["a single key's sound waits for a long one", 5, false, false],
])("%s", (_, seconds, isKeyRepeat, isDropped) => {
  const { add } = desk();
  add("append", sine(500, seconds));
  expect(add("append", sine(700), {}, { entry: 1, invocation: 1, at: 0, isKeyRepeat }).ended).toBe(isDropped);
});
