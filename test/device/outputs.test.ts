import { spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { startRealTimeEditor } from "../support/editor.ts";
import { fakePrograms, nodeWith } from "../support/fake-programs.ts";
import { bursts, heard, level, levelTogether, peak } from "../support/listen.ts";
import { needSpeaker } from "../support/needs.ts";
import { alive, childrenOf } from "../support/processes.ts";
import { startServer } from "../support/sound-server.ts";
import { sox } from "../support/sox.ts";

async function start(options: string) {
  const server = await startServer();
  const ear = await server.record();
  const e = await startRealTimeEditor({ env: server.env, setup: `{ theme = {}, master_volume = 1, ${options} }` });
  return { server, ear, e, hear: (code: string, tail = 800) => ear.listen(() => e.lua(code), tail) };
}

test.each(["pulse", "miniaudio", "speaker"])(
  "%s grows its buffer after a stall, and outlives the sound server",
  async (output) => {
    const { server, e } = await start(`output = "${output}"`);
    const { pid } = await e.status();
    await e.lua("p1.play(beep(500, 60)) vim.wait(500)");
    const before = (await e.status()).output.latency;
    process.kill(pid, "SIGSTOP");
    await sleep(300);
    process.kill(pid, "SIGCONT");
    await expect.poll(async () => (await e.status()).output.latency).toBeGreaterThan(before);
    await server.stop();
    await sleep(500);
    await server.start();
    const ear = await server.record();
    await expect.poll(async () => heard(await ear.listen(() => {}, 300), [500]), { timeout: 25000 }).toEqual([500]);
  },
);

test("device picks an output device by name", async () => {
  const { server, e } = await start(`output = "none"`);
  await server.addSink("second");
  const ear = await server.record({ sink: "second" });
  const code = `p1.setup({ theme = {}, device = "second" }) p1.play_async(beep(500, 0.2))`;
  expect(heard(await ear.listen(() => e.lua(code)), [500])).toEqual([500]);
  expect(await e.nvim.commandOutput("PlayerOne status")).toMatch(/device: out.*device: second/s);
});

test("a miniaudio that aborts as it opens is passed over for speaker, and a killed editor leaves no process", async () => {
  needSpeaker();
  const server = await startServer();
  const ear = await server.record();
  // The host is kept from the server, so that `auto` comes to the native outputs.
  const node = nodeWith(
    `if (!process.send) process.getuid = undefined;
    const { dlopen } = process;
    process.dlopen = (module, path) => /@audio/.test(path) ? process.kill(process.pid, "SIGABRT") : dlopen(module, path);`,
  );
  const e = await startRealTimeEditor({
    env: { ...server.env, ...fakePrograms({ node }) },
    setup: "{ theme = {} }",
  });
  const { pid, output } = await e.status();
  expect([output.name, output.passed_over.at(-1).cause]).toEqual(["speaker", expect.stringContaining("aborted")]);
  expect(heard(await ear.listen(() => e.lua("p1.play(beep(500, 60))")), [500])).toEqual([500]);
  const all = [pid, ...childrenOf(pid)];
  e.proc.kill("SIGKILL");
  await expect.poll(() => all.filter(alive)).toEqual([]);
});

test("miniaudio needs no process but the host, also after the device was released", async () => {
  const { server, e, hear } = await start(`output = "miniaudio", release_after = 0.3`);
  const { pid } = await e.status();
  for (let round = 0; round < 5; round++) {
    await expect.poll(() => server.pactl("list", "short", "sink-inputs")).toBe("");
    expect(heard(await hear("p1.play(beep(500, 0.1))", 250), [500])).toEqual([500]);
    expect([(await e.status()).pid, childrenOf(pid)]).toEqual([pid, []]);
  }
});

test("an output that cannot choose a device says so once, and plays through the default", async () => {
  const { e, hear } = await start(`output = "miniaudio", device = "headphones"`);
  expect(heard(await hear("p1.play_async(beep(500, 0.1)) p1.play(beep(900, 0.1))"), [500, 900])).toEqual([500, 900]);
  expect(await e.messages()).toEqual([expect.stringMatching(/device: miniaudio cannot choose .*"headphones"/)]);
});

test("ten editors play at once", async () => {
  const server = await startServer();
  const ear = await server.record();
  const editors = await Promise.all(
    Array.from({ length: 10 }, () =>
      startRealTimeEditor({ env: server.env, setup: "{ theme = {}, master_volume = 0.1 }" }),
    ),
  );
  const notes = editors.map((_, i) => 400 + 200 * i);
  await Promise.all(editors.map((e, i) => e.lua(`p1.play(beep(${notes[i]}, 600))`)));
  await expect.poll(async () => levelTogether(await ear.listen(() => {}), notes)).toBeGreaterThan(0.03);
});

test("a ten-minute track starts without a gap in what is sounding, in bounded memory", async () => {
  const { e, hear } = await start("");
  sox(e.folder, "-n -r 44100 -c 2 -b 16 long.flac synth 600 sine 3000 vol 0.02");
  const before = (await e.status()).memory;
  const x = await hear(
    `p1.play(beep(500, 2.5)) vim.wait(300) p1.music({ file = "long.flac" }) p1.mix({ env_sustain = 100, sound_vol = 0.02 })`,
    3000,
  );
  expect(bursts(x, 0.002, 0.2).map(({ length }) => length)).toEqual([expect.closeTo(2.5, 1)]);
  expect(level(x.slice(-4410), 3000)).toBeCloseTo(0.02, 2);
  expect((await e.status()).memory - before).toBeLessThan(100);
});

test.each(["the sound server", "the native library"])(
  "the microphone is measured through %s, only while it is open",
  async (way) => {
    const server = await startServer();
    await server.record();
    const node = nodeWith(way === "the native library" ? "if (process.send) process.getuid = undefined;" : "");
    const e = await startRealTimeEditor({
      env: { ...server.env, ...fakePrograms({ node }) },
      setup: "{ theme = {}, master_volume = 0.8 }",
    });
    const captures = async () => (await server.pactl("list", "short", "source-outputs")).trim().split("\n").length - 1;
    expect(await captures()).toBe(0);
    expect(await e.lua("p1.play(beep(330, 30)) return { p1.mic.start() }")).toEqual([true]);
    const near = (value: number, target: number, share: number) => Math.abs(value / target - 1) < share;
    await expect
      .poll(() => e.lua("return { p1.mic.frequency(), p1.mic.amplitude() }"))
      .toSatisfy(([f, a]) => near(f, 330, 0.01) && near(a, 0.4, 0.1));
    expect(await e.lua("return p1.statusline()")).toContain("mic");
    expect(await e.nvim.commandOutput("PlayerOne status")).toContain("microphone: OPEN");
    await e.lua("p1.mic.stop()");
    await expect.poll(captures).toBe(0);
  },
);

test("the command line plays a sound whole, at the default master volume", async () => {
  const server = await startServer();
  const ear = await server.record();
  const play = () =>
    new Promise((done) =>
      spawn("node", ["rplugin/node/player-one/cli.js", "play", "{ tone: 500 }"], {
        env: { ...process.env, ...server.env },
      }).on("exit", done),
    );
  const [sound] = bursts(await ear.listen(play));
  expect([sound.length, peak(sound.samples)]).toEqual([expect.closeTo(0.25, 2), expect.closeTo(0.25, 2)]);
});
