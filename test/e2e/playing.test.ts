import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startEditor, startRealTimeEditor, until } from "../support/editor.ts";
import { ENGINE } from "../support/host-internals.ts";
import { bursts, cut, heard, level, peak, pitches, readWav } from "../support/listen.ts";
import { need } from "../support/needs.ts";
import { SHIM } from "../support/shim-internals.ts";

test("playing and rendering work without setup, and with the master volume only when played", async () => {
  const e = await startEditor({ setup: false });
  expect(await e.lua(`return p1.render(beep(440, 0.2), "a b.wav")`)).toBe(true);
  expect(level(readWav(join(e.folder, "a b.wav")).left, 440)).toBeCloseTo(0.5, 2);
  await e.lua("p1.setup({ output = RECORD, theme = {}, master_volume = 0.2 }) p1.status()");
  expect(peak(await e.listen("p1.play(beep(440))"))).toBeCloseTo(0.1, 2);
  await e.nvim.command("PlayerOne volume 0.4");
  expect(peak(await e.listen(() => e.nvim.command("PlayerOne play { tone = 440, duration = 0.05 }")))).toBeCloseTo(
    0.2,
    2,
  );
  expect(peak(await e.listen("p1.volume(0) p1.play(beep(440))"))).toBe(0);
});

test("bad values never throw, and each gets one message", async () => {
  const e = await startEditor();
  await e.lua(`local loop = {} loop[1] = loop
    p1.play(loop) p1.play({ base_freq = print }) p1.play(nil) p1.play({ base_freq = 0/0 }) p1.play("hit", { pan = 3 })`);
  await expect
    .poll(e.messages)
    .toEqual([
      "player-one: sound: nested too deep, or it contains itself",
      "player-one: sound.base_freq: expected a number, text or a table, got a function",
      "player-one: sound: expected a sound (a table or text), got nothing",
      expect.stringContaining("sound.base_freq: expected a number"),
      "player-one: opts.pan: expected -1 to 1, got 3",
    ]);
  expect(await e.lua(`return { p1.play_async({ tone = 1 }) }`)).toEqual([false, expect.stringContaining("sound.tone")]);
  expect(pitches(await e.listen("p1.play(beep(500))"))).toEqual([500]);
});

test("Ctrl-C ends a blocking call", async () => {
  const e = await startEditor();
  await e.input(":lua RESULT = { p1.play_async(beep(440, 50)) }<CR>");
  await e.untilBlocked();
  await e.press(["<C-c>"]);
  expect(await e.lua("return RESULT")).toEqual([false, "interrupted"]);
});

test("a handle controls its sound, and is harmless afterwards", async () => {
  const e = await startEditor();
  await e.lua("H = p1.play(beep(400, 0.1), { loop = true })");
  const after = async (code: string) => (await e.listenFor(170, code)).slice(-4000);
  expect(level(await after("H.volume, H.pitch = 0.5, 2"), 800)).toBeCloseTo(0.125, 2);
  expect(await e.lua("return { H.volume, H.pitch, H.loop, H.playing }")).toEqual([0.5, 2, true, true]);
  for (const key of ["paused", "muted"]) {
    expect(peak(await after(`H.${key} = true`))).toBe(0);
    expect(peak(await after(`H.${key} = false`))).toBeCloseTo(0.125, 2);
  }
  expect(peak(await after("H:pan_to(0.5, 0.05) H:fade_to(1, 0.05) H:pitch_to(4, 90) H:stop_pitch()"))).toBeCloseTo(
    0.125,
    2,
  );
  expect(peak(await after("H:stop()"))).toBe(0);
  expect(peak(await after("H:rewind() H:fade_to(1, 0) H.paused = false"))).toBe(0);
  expect([await e.lua("return H.playing"), await e.messages()]).toEqual([false, []]);
});

test("held voices start on one sample, with their own settings", async () => {
  const e = await startRealTimeEditor();
  const code = `p1.voice(1, { waveform = "custom", wave = { 1, 1 } }) p1.voice(2, { wave = { -1, -1 }, volume = 0.3 })
    p1.hold() p1.append({ tone = 100, duration = 0.1 }, { voice = 1 }) vim.wait(150) p1.append({ tone = 100, duration = 0.1 }, { voice = 2 })`;
  expect(peak(await e.listenFor(100, code))).toBe(0);
  // Any offset would let one of the two opposite levels through whole.
  expect(peak(await e.listen("p1.release()"))).toBeCloseTo(0.1, 3);
});

test("names and buffers survive a restart and an export", async () => {
  const e = await startEditor();
  await e.lua(`B = p1.buffer({ frames = 2205, bits = 16, rate = 22050 })
    for i = 1, B.frames do B:set(i, 0.5 * math.sin(2 * math.pi * 600 * i / B.rate)) end
    p1.define("wave", B) p1.define("low", beep(300)) p1.define("low", { tone = 1 })`);
  await expect.poll(e.messages).toEqual([expect.stringContaining("sounds.low.tone")]);
  expect(await e.lua("return { select(2, B:get(0)), select(2, B:read(4409, 2)), #B:read(0, 4) }")).toEqual([
    "frame: expected a whole number from 1 to 2205, got 0",
    "length: expected a whole number from 0 to 1, got 2",
    4,
  ]);
  await e.lua(`vim.cmd("PlayerOne restart") p1.status()`);
  const both = `p1.play_async({ "wave", { tone = 0, duration = 0.05 }, "low" })`;
  expect(pitches(await e.listen(both))).toEqual([600, 300]);
  expect(pitches(await e.listen("p1.play_async(p1.buffer({ sound = beep(700), bits = 8, channels = 2 }))"))).toEqual([
    700,
  ]);
  await e.lua(`assert(p1.export_sounds("set.json")) B:free() p1.undefine("wave")`);
  expect(await e.lua("return { p1.play_async(B) }")).toEqual([false, "sound: the buffer has been freed"]);
  const other = await startEditor({ folder: e.folder });
  expect(await other.lua(`return p1.import_sounds("set.json")`)).toEqual(["low", "wave"]);
  expect(pitches(await other.listen(both))).toEqual([600, 300]);
  writeFileSync(
    join(e.folder, "v1.json"),
    '{"format":"player-one-sounds","version":1,"sounds":{"a":{"tone":900,"duration":0.05}}}',
  );
  expect(pitches(await other.listen(`p1.import_sounds("v1.json") p1.play("a")`))).toEqual([900]);
});

test("a name that is defined anew while the host restarts is kept", async () => {
  const e = await startEditor();
  process.kill((await e.status()).pid, "SIGKILL");
  await until(() => e.lua(`return (${SHIM.hostStatus}) == "restarting"`));
  await e.lua(`p1.undefine("a") p1.define("a", beep(700)) p1.status()`);
  expect(pitches(await e.listen(`p1.play("a")`))).toEqual([700]);
});

test("speech is queued, paused and stopped, and its text is only text", async () => {
  need(ENGINE.program);
  const e = await startEditor();
  const say = async (sound: object) => {
    expect(await e.lua(`return { p1.render(..., "s.wav") }`, sound)).toEqual([true]);
    return readWav(join(e.folder, "s.wav")).left;
  };
  for (const speech of ["--version", "$(touch ran)", `"it's" <break time='9s'/>`, "[[h@l'oU]]", "Привет"]) {
    expect(peak(await say({ speech })), speech).toBeGreaterThan(0.1);
  }
  expect(existsSync(join(e.folder, "ran"))).toBe(false);
  const plain = await say({ speech: "three errors" });
  expect((await say({ speech: "three errors", rate: 2 })).length).toBeLessThan(0.7 * plain.length);
  const late = await say({ speech: "three errors", volume: 0.5, pre_delay: 0.5, post_delay: 0.25 });
  expect([late.length - plain.length, peak(cut(late, 0, 0.49)), peak(late) / peak(plain)]).toEqual([
    33075,
    0,
    expect.closeTo(0.5, 1),
  ]);
  const [{ name }] = await e.lua("return p1.speech.speakers()");
  for (const other of [{ pitch: 2 }, { language: "de" }, { speaker: name }]) {
    expect(
      peak((await say({ speech: "three errors", ...other })).map((value, i) => value - (plain[i] ?? 0))),
    ).toBeGreaterThan(0.1);
  }
  const state = () => e.lua("return { p1.speech.is_speaking(), p1.speech.is_paused() }");
  await e.lua(`p1.speech.say("one two three four five six") p1.speech.say("seven eight nine ten") p1.speech.pause()`);
  expect([peak(await e.listenFor(600)), await state()]).toEqual([0, [true, true]]);
  await e.lua("p1.speech.resume()");
  await expect.poll(() => peak(e.recorded())).toBeGreaterThan(0.05);
  await e.lua("p1.speech.stop()");
  expect(await state()).toEqual([false, false]);
});

test("a held key leaves no tail, and a long melody plays whole", async () => {
  const e = await startEditor({
    setup: `{ output = RECORD, min_interval = 0, theme = { { event = "TextChangedI", sound = beep(500, 0.2), callback = "append" } } }`,
  });
  await e.press(["i", ...Array(30).fill("x")]);
  expect(peak(cut(await e.listenFor(700), 0.4))).toBe(0);
  // The rest gives the editor time to send all the notes.
  const melody = await e.listen("p1.append(beep(0, 0.5)) for i = 1, 500 do p1.append(beep(440, 0.004)) end");
  expect(bursts(melody).map(({ length }) => length)).toEqual([expect.closeTo(2, 1)]);
});

test("the earlier plugin's utils plays, also from a timer, and :PlayerOne stop ends the sound", async () => {
  const e = await startEditor();
  const playing = await e.listenFor(
    100,
    `local timer = (vim.uv or vim.loop).new_timer()
    timer:start(0, 0, function() require("player-one.utils").play(beep(500, 60)) end)`,
  );
  const stopped = await e.listenFor(100, () => e.nvim.command("PlayerOne stop"));
  expect([heard(playing, [500]), peak(stopped.slice(-2205))]).toEqual([[500], 0]);
});

test("a saved name is taken until it is unsaved", async () => {
  const e = await startEditor();
  await e.lua(`assert(p1.save("mine", beep(500)))`);
  expect(await e.lua(`return (p1.save("mine", beep(700)))`)).toBe(false);
  await e.lua(`assert(p1.unsave("mine")) assert(p1.save("mine", beep(900)))`);
  expect(heard(await e.listen(`p1.play("mine")`), [500, 700, 900])).toEqual([900]);
});

test("the cache fills, empties, and takes a new limit", async () => {
  const e = await startEditor();
  await e.lua(`p1.play_async({ preset = "hit", seed = 1 })`);
  const [limit, used] = await e.lua("return { p1.cache_size() }");
  expect([limit, used > 0]).toEqual([8, true]);
  await e.nvim.command("PlayerOne clear-cache");
  expect(await e.lua("return { p1.cache_size(2) }")).toEqual([2, 0]);
  expect((await e.status()).cache.limit).toBe(2);
});
