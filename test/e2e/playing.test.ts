import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ENGINE } from "../../src/load/speech/engines.ts";
import { remotePluginProfile, sleep, startEditor } from "../support/editor.ts";
import { bursts, cents, cut, heard, level, peak, pitch, readWav } from "../support/listen.ts";
import { need } from "../support/needs.ts";
import { alive } from "../support/processes.ts";

const pitches = (x: Float32Array) => bursts(x).map(({ samples }) => Math.round(pitch(samples) / 10) * 10);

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
  await e.press([":lua RESULT = { p1.play_async(beep(440, 50)) }<CR>", "<C-c>"], 400);
  expect(await e.lua("return RESULT")).toEqual([false, "interrupted"]);
});

test("a handle controls its sound, and is harmless afterwards", async () => {
  const e = await startEditor();
  await e.lua("H = p1.play(beep(400, 0.1), { loop = true })");
  const after = async (code: string) => (await e.listen(code, 300)).slice(-4000);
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
  const e = await startEditor();
  const code = `p1.voice(1, { waveform = "custom", wave = { 1, 1 } }) p1.voice(2, { wave = { -1, -1 }, volume = 0.3 })
    p1.hold() p1.append({ tone = 100, duration = 0.1 }, { voice = 1 }) vim.wait(150) p1.append({ tone = 100, duration = 0.1 }, { voice = 2 })`;
  expect(peak(await e.listen(code))).toBe(0);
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
  await e.lua(`vim.wait(5000, function() return require("player-one.host").state == "restarting" end, 1)
    p1.undefine("a") p1.define("a", beep(700)) p1.status()`);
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
  expect([peak(await e.listen("", 600)), await state()]).toEqual([0, [true, true]]);
  expect(peak(await e.listen("p1.speech.resume()", 700))).toBeGreaterThan(0.05);
  await e.lua("p1.speech.stop()");
  expect(await state()).toEqual([false, false]);
});

test("a held key leaves no tail, and a long melody plays whole", async () => {
  const e = await startEditor({
    setup: `{ output = RECORD, min_interval = 0, theme = { { event = "TextChangedI", sound = beep(500, 0.2), callback = "append" } } }`,
  });
  await e.press(["i", ...Array(30).fill("x")], 30);
  expect(peak(cut(await e.listen("", 700), 0.4))).toBe(0);
  const melody = await e.listen("for i = 1, 500 do p1.append(beep(440, 0.004)) end", 2500);
  expect(bursts(melody).map(({ length }) => length)).toEqual([expect.closeTo(2, 1)]);
});

test("a killed host comes back with the theme, and stays off after repeated crashes", async () => {
  const e = await startEditor({
    setup: `{ output = RECORD, theme = { { event = "InsertEnter", sound = beep(500) } } }`,
  });
  const state = () => e.lua(`return require("player-one.host").state`);
  for (let crash = 1; crash <= 4; crash++) {
    process.kill((await e.status()).pid, "SIGKILL");
    await sleep(100);
    await expect.poll(state).toBe(crash < 4 ? "running" : "off");
    if (crash === 1) expect(pitches(await e.listen(() => e.press(["i", "<Esc>"])))).toEqual([500]);
  }
  await e.press(["i", "<Esc>"]);
  expect(await e.messages()).toEqual([expect.stringContaining("keeps crashing")]);
});

test("a frozen host holds up nothing, and what it missed is not played late", async () => {
  const e = await startEditor({
    setup: `{ output = RECORD, min_interval = 0, theme = { { event = "User", sound = beep(500), callback = "mix" }, { event = "VimLeavePre", sound = beep(300) } } }`,
  });
  const { pid } = await e.status();
  process.kill(pid, "SIGSTOP");
  const sent = await e.lua(`local count, notify = 0, vim.rpcnotify
    vim.rpcnotify = function(...) count = count + 1 return notify(...) end
    for _ = 1, 20000 do vim.cmd("doautocmd User X") end
    return count`);
  expect(sent).toBeLessThanOrEqual(128);
  expect(await e.lua("return { p1.play_async(beep(440)) }")).toEqual([
    false,
    expect.stringContaining("does not answer"),
  ]);
  await sleep(300);
  expect(peak(await e.listen(() => process.kill(pid, "SIGCONT"), 500))).toBe(0);
  expect(heard(await e.listen("vim.cmd('doautocmd User X')"), [500])).toEqual([500]);
  process.kill(pid, "SIGSTOP");
  await e.press([":q<CR>"]);
  await e.exited;
  await expect.poll(() => alive(pid)).toBe(false);
});

test("the host also runs as a remote plugin", async () => {
  const profile = await remotePluginProfile();
  const e = await startEditor({ ...profile, setup: `{ output = RECORD, host = "rplugin", theme = {} }` });
  expect(await e.lua(`return vim.fn["remote#host#IsRunning"]("node")`)).toBe(1);
  expect(cents(pitch(bursts(await e.listen("p1.play_async(beep(660))"))[0].samples), 660)).toBeLessThan(5);
});
