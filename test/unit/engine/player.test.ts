import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { later, scratch } from "../../support/cleanup.ts";
import { sine } from "../../support/desk.ts";
import {
  AlertLock,
  Alerts,
  CallDetector,
  LoadProgress,
  optionFields,
  Player,
  readOptions,
  Silence,
  untilHeard,
  untilLoaded,
  untilSilent,
} from "../../support/host-internals.ts";
import { offline } from "../../support/offline.ts";

/** A player without an output. A sound that is `slow` loads when the test says so. */
function start() {
  const { preparer } = offline();
  const prepare = preparer.prepare.bind(preparer);
  const player = new Player(preparer);
  const errors: string[] = [];
  const requestFor = (mode: string, { voice = "a", loop = false, ...more } = {}) => ({
    ...{ description: preparer.parse(sine(440), "sound"), path: "sound", mode },
    ...{ options: readOptions(optionFields({ voice, loop }, "opts")), onError: (error) => errors.push(error.message) },
    ...more,
  });
  function slow(mode: string, more = {}) {
    const gate = {} as { load: () => void; fail: (error: Error) => void };
    const loaded = new Promise<void>((load, fail) => Object.assign(gate, { load, fail }));
    vi.spyOn(preparer, "prepare").mockImplementationOnce((...args) => loaded.then(() => prepare(...args)));
    return Object.assign(player.play(requestFor(mode, more)), gate);
  }
  /** Whether each of these has reached its voice, and is the one that sounds there. */
  async function sounding(...playbacks: unknown[]) {
    await nextTurn();
    return playbacks.map((playback) => player.scheduler.sounding.includes(playback));
  }
  const play = (mode: string, more = {}) => player.play(requestFor(mode, more));
  return { player, requestFor, play, slow, sounding, errors };
}

test("an appended sound waits for an earlier one to load; a mixed one and other voices do not", async () => {
  const { player, play, slow, sounding } = start();
  const sounds = [slow("append"), play("append"), play("mix"), play("append", { voice: "b" })];
  expect(await sounding(...sounds)).toEqual([false, false, true, true]);
  sounds[0].load();
  expect(await sounding(...sounds)).toEqual([true, false, true, true]);
  expect(player.scheduler.lastOn("a")).toBe(sounds[1]);
});

test.each(["play", "play_async"])("%s cancels what is loading on its voice, and nothing else", async (mode) => {
  const { play, slow, sounding } = start();
  const earlier = [slow("play"), slow("play", { voice: "b" }), slow("play", { held: true })];
  const deferred = play("play", { isDeferred: true });
  expect(await sounding(play(mode))).toEqual([true]);
  expect([...earlier, deferred].map(({ ended }) => ended)).toEqual([true, false, false, false]);
});

test.each([
  ["play", 1],
  ["append", 1],
  ["mix", 0],
])("after a sound on the second stream, %s uses stream %d", async (mode, bus) => {
  const { player, play, sounding } = start();
  player.buses.reset(2);
  await sounding(play("play", { loop: true }));
  // Sounds that start in one turn share a stream.
  await nextTurn();
  const next = play(mode);
  await sounding(next);
  expect(next.bus).toBe(bus);
});

test.each([
  ["append", {}, 1],
  ["append", { trigger: { entry: 1, invocation: 1, at: 0 } }, 0],
  ["play", {}, 0],
])("a short sound in mode %s with %j starts on stream %d", async (mode, more, bus) => {
  const { player, play, sounding } = start();
  player.buses.reset(2);
  const playback = play(mode, { description: player.preparer.parse(sine(440, 0.05), "sound"), ...more });
  await sounding();
  expect(playback.bus).toBe(bus);
});

test("a sound that its voice refuses is reported, and ends", async () => {
  const { player, play, sounding, errors } = start();
  const playback = play("play", { description: player.preparer.parse(Array(65).fill(sine(440)), "sound") });
  await sounding();
  expect([playback.ended, errors]).toEqual([true, [expect.stringContaining("65 sounds at once")]]);
});

test("a deferred sound acts as if it had been played when it starts", async () => {
  const { player, play, slow, sounding } = start();
  const [deferred, loading] = [play("play", { isDeferred: true }), slow("append")];
  expect(await sounding(deferred)).toEqual([false]);
  player.startDeferred(deferred);
  expect([await sounding(deferred), loading.ended]).toEqual([[true], true]);
});

test("an entry's new sound replaces its last one, if that is still waiting", async () => {
  const { play, sounding } = start();
  const sounds = [1, 2, 3].map((invocation) => play("append", { trigger: { entry: 1, invocation, at: Date.now() } }));
  await sounding();
  expect(sounds.map(({ ended }) => ended)).toEqual([false, true, false]);
});

test("a sound that fails to load is reported, and lets the next one play", async () => {
  const { play, slow, sounding, errors } = start();
  const [broken, next] = [slow("append"), play("append")];
  broken.fail(new Error("no such file"));
  expect([await sounding(next), broken.ended, errors]).toEqual([[true], true, ["no such file"]]);
});

test("held sounds start together, once they are released and all have loaded", async () => {
  const { player, play, slow, sounding } = start();
  const sounds = [play("play", { held: true }), slow("play", { held: true, voice: "b" })];
  expect([await sounding(...sounds), player.isPlaying]).toEqual([[false, false], false]);
  player.release();
  expect([await sounding(...sounds), player.isPlaying]).toEqual([[false, false], true]);
  sounds[1].load();
  expect(await sounding(...sounds)).toEqual([true, true]);
});

test("stop ends what is loading on its voice", () => {
  const { player, slow } = start();
  const sounds = [slow("play"), slow("play", { voice: "b" })];
  player.stop("a");
  expect([sounds.map(({ ended }) => ended), player.state("a").playing, player.state("b").playing]).toEqual([
    [true, false],
    false,
    true,
  ]);
});

test.each([
  ["mix", {}, 200, false],
  ["mix", {}, 300, true],
  ["play", {}, 1400, false],
  ["play", {}, 1600, true],
  ["append", {}, 9000, false],
  ["mix", { loop: true }, 9000, false],
  ["mix", { isFeedback: false }, 9000, false],
])("a key's sound in mode %s with %j, after a stall of %d ms, is dropped: %s", async (mode, more, ms, isDropped) => {
  vi.useFakeTimers({ toFake: ["Date"] });
  later(() => vi.useRealTimers());
  const { player, play, sounding } = start();
  const playback = play(mode, { isFeedback: true, ...more });
  await sounding();
  vi.advanceTimersByTime(ms);
  player.scheduler.mix(new Float32Array(64), new Float32Array(64), 44100, 0);
  expect(playback.ended).toBe(isDropped);
});

test("only a theme's sounds that end by themselves are waited for at exit", async () => {
  const { player, play, slow, sounding } = start();
  const trigger = { entry: 1, invocation: 1, at: 0, isKeyRepeat: false };
  play("play", { voice: "theme", trigger });
  slow("play", { voice: "loading", trigger });
  play("play", { voice: "loop", trigger, loop: true });
  play("play", { voice: "script" });
  await sounding();
  expect(player.voicesWithThemeSounds().sort()).toEqual(["loading", "theme"]);
});

test("closing stops the sounds and releases the output", () => {
  const { player, play } = start();
  const playback = play("play");
  player.output = { close: vi.fn(), wake() {} };
  player.close();
  expect([playback.ended, player.output.close.mock.calls.length]).toEqual([true, 1]);
});

test.each(["ends", "is closed"])("another editor gets the lock when an alert %s", { timeout: 10000 }, async (how) => {
  vi.stubEnv("XDG_STATE_HOME", scratch());
  later(() => vi.unstubAllEnvs());
  const { player, requestFor } = start();
  const [alerts, other] = [new Alerts(player, expect.unreachable), new AlertLock(() => {})];
  const playback = alerts.play(requestFor("play"));
  await vi.waitUntil(() => player.scheduler.sounding.includes(playback));
  const acquired = other.acquire();
  if (how === "ends") playback.end();
  else alerts.close();
  await expect(acquired).resolves.toBeUndefined();
  other.release();
});

test.each([
  [0.5, 0, false, 0.5],
  [0.5, 0.2, false, 0.3],
  [0.5, 9, false, undefined],
  [0, 0, true, undefined],
  ["auto", 0, true, 1],
  ["auto", 0, false, undefined],
])(
  "lead_in = %s, on a device open for %d s (Bluetooth: %s), lasts %s",
  async (leadIn, openFor, isBluetooth, seconds) => {
    vi.stubEnv("XDG_STATE_HOME", scratch());
    later(() => vi.unstubAllEnvs());
    const { player, requestFor } = start();
    player.output = { latency: 0, wake() {}, ensureOpen: async () => openFor, inspect: async () => ({ isBluetooth }) };
    const alerts = new Alerts(player, expect.unreachable);
    later(() => alerts.close());
    alerts.setLeadIn(leadIn);
    const alert = alerts.play(requestFor("play"));
    const first = await vi.waitUntil(() => player.scheduler.sounding[0]);
    expect(first === alert ? undefined : first.remaining).toEqual(seconds && expect.closeTo(seconds, 2));
  },
);

test("each alert on a sleeping device starts when a lead-in of its own has ended", async () => {
  vi.stubEnv("XDG_STATE_HOME", scratch());
  later(() => vi.unstubAllEnvs());
  const { player, requestFor } = start();
  player.output = { latency: 0, wake() {}, ensureOpen: async () => 0 };
  const alerts = new Alerts(player, expect.unreachable);
  later(() => alerts.close());
  alerts.setLeadIn(0.5);
  const unended = () => player.scheduler.sounding.filter(({ ended }) => !ended);
  for (const _ of [1, 2]) {
    const alert = alerts.play(requestFor("play"));
    const leadIn = await vi.waitUntil(() => unended()[0]);
    await sleep(20);
    expect([unended().length, unended().includes(alert)]).toEqual([1, false]);
    leadIn.end();
    await vi.waitUntil(() => unended().includes(alert));
    alert.end();
  }
});

test("the player is silent during a call, and no longer", () => {
  vi.stubEnv("XDG_STATE_HOME", scratch());
  const connect = vi.spyOn(CallDetector.prototype, "connect").mockResolvedValue();
  const player = { setMuted: vi.fn() };
  const silence = new Silence(player, () => {}, expect.unreachable, expect.unreachable);
  later(() => [vi.unstubAllEnvs(), connect.mockRestore(), silence.close()]);
  silence.detectCalls(true);
  const states = ["Zoom", undefined].map((program) => {
    connect.mock.contexts[0].setProgram(program);
    return [silence.refresh(), player.setMuted.mock.lastCall[0]];
  });
  expect(states).toEqual([
    [true, true],
    [false, false],
  ]);
  connect.mock.contexts[0].setProgram("Zoom");
  silence.detectCalls(false);
  expect(silence.refresh()).toBe(false);
});

test("a wait allows for the blocks that a very slow sound reads ahead", async () => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  later(() => vi.useRealTimers());
  const { player, play, sounding } = start();
  const playback = play("play");
  await sounding();
  // A block then lasts 290 ms.
  playback.pitch.to(0.01, 0);
  const onStall = vi.fn();
  untilHeard(player, playback).catch(onStall);
  await vi.advanceTimersByTimeAsync(1400);
  expect(onStall).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(200);
  expect(onStall).toHaveBeenCalledOnce();
});

test("at exit, a sound that goes on is stopped, and a device with a long latency is not waited for", async () => {
  const { player, play, sounding } = start();
  const playback = play("play");
  await sounding();
  player.whenHeard = () => {};
  // A host that has run for an hour, and whose clock passes the limit at its next reading.
  let now = 3600e3;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 1000));
  later(() => clock.mockRestore());
  await untilSilent(player, ["a"]);
  expect(playback.ended).toBe(true);
});

test.each([
  ["the output reads nothing", {}, false, "the audio output is not accepting audio"],
  ["the output reads nothing of a loop", { loop: true }, false, "the audio output is not accepting audio"],
  ["the sound does not advance", {}, true, "an earlier sound on its voice is still loading"],
  ["a loop goes on", { loop: true }, true, undefined],
])("a wait gives the cause if %s", async (_, more, isReading, cause) => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  later(() => vi.useRealTimers());
  const { player, play, sounding } = start();
  const playback = play("play", more);
  await sounding();
  const onStall = vi.fn();
  untilHeard(player, playback).catch(({ message }) => onStall(message));
  for (let ms = 0; ms < 2000; ms += 50) {
    if (isReading) player.buses.reads++;
    await vi.advanceTimersByTimeAsync(50);
  }
  expect([onStall.mock.lastCall?.[0], vi.getTimerCount()]).toEqual([
    cause && expect.stringContaining(cause),
    cause ? 0 : 1,
  ]);
});

test("a wait for loading ends when the sound has loaded or is stopped, or has made no progress for too long", async () => {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
  later(() => clock.mockRestore());
  const { slow } = start();
  const [loaded, stopped, stalled] = ["a", "b", "c"].map((voice) => slow("play", { voice }));
  const [lively, stuck] = [new LoadProgress(), new LoadProgress()];
  now = 2000;
  lively.onProgress();
  const waits = [untilLoaded(loaded, lively), untilLoaded(stopped, lively), untilLoaded(stalled, stuck)];
  loaded.load();
  stopped.end();
  expect(await Promise.all(waits)).toEqual([true, true, false]);
});
