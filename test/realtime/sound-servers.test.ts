// Failures of a sound server or a device, where nothing has to be heard.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { commandLine } from "../support/command-line.ts";
import { startRealTimeEditor } from "../support/editor.ts";
import { heard } from "../support/listen.ts";
import { SHIM } from "../support/shim-internals.ts";
import { audioEnvironment, startServer } from "../support/sound-server.ts";

async function start(options: string, kind: "pulse" | "pipewire" = "pulse") {
  const server = await startServer(kind);
  // Without a recorder, a null sink takes sound in blocks of 2 s.
  await server.record({ latency: kind === "pulse" ? 2 : 20 });
  return { server, e: await startRealTimeEditor({ env: server.env, setup: `{ theme = {}, ${options} }` }) };
}

test.each(["auto", "miniaudio"])("with %s and a frozen server, a blocking call gives up", async (output) => {
  const { server, e } = await start(`output = "${output}"`);
  server.freeze();
  expect(await e.lua("return { p1.play_async(beep(500, 0.2)) }")).toEqual([
    false,
    expect.stringContaining("is not accepting audio"),
  ]);
});

test.each([
  ["is busy", `p1.play(beep(500, 0.2)) os.execute("sleep 6")`],
  ["shows a prompt", `p1.play(beep(500, 0.2)) vim.cmd([[echo "a\\nb"]])`],
])("a host that opens its device while the editor %s is left alone", async (_, code) => {
  const { e } = await start(`output = "miniaudio", release_after = 0.2`);
  await expect.poll(async () => (await e.status()).output.open).toBe(false);
  const { pid } = await e.status();
  await e.input(`:lua ${code}<CR>`);
  // Longer than the 5 s after which a stuck host is replaced.
  await sleep(6500);
  await e.press(["<CR>"], 1000);
  expect((await e.status()).pid).toBe(pid);
});

test("with a frozen server, the microphone gives up", async () => {
  const { server, e } = await start("");
  server.freeze();
  expect(await e.lua("return { p1.mic.start() }")).toEqual([false, "microphone: it did not open within 5 s"]);
  expect(await e.lua("return p1.mic.is_open()")).toBe(false);
});

test("a device that does not exist gets the names of those that do", async () => {
  const { e } = await start(`device = "nope"`);
  await e.lua(`p1.play(beep(500, 5))`);
  await expect.poll(e.messages).toEqual([expect.stringContaining('no device matches "nope" (out)')]);
});

test.each(["auto", "speaker"])("%s with no device gives one calm message, and still renders", async (output) => {
  const e = await startRealTimeEditor({ env: audioEnvironment(), setup: `{ output = "${output}" }` });
  await e.lua(`for _ = 1, 3 do assert(p1.play_async("hit")) end assert(p1.render("hit", "x.wav"))`);
  expect(await e.messages()).toEqual(["player-one: no audio output; see :checkhealth player-one"]);
  expect(await e.lua(`return { table.concat(${SHIM.log}), vim.fn.execute("messages") }`)).toEqual([
    expect.stringContaining("Assertion"),
    "",
  ]);
});

test.each(["pulse", "pipewire"] as const)(
  "on %s, a mute that is undone at once leaves no stream muted",
  async (kind) => {
    const { server } = await start(`output = "pulse"`, kind);
    const [first] = (await server.pactl("list", "short", "sink-inputs")).split("\t");
    const mutes = async () => (await server.pactl("list", "sink-inputs")).match(/(?<=Mute: )\w+/g);
    await sleep(500);
    await server.pactl("set-sink-input-mute", first, "1");
    await expect.poll(mutes, { interval: 1 }).toEqual(["yes", "yes"]);
    await server.pactl("set-sink-input-mute", first, "0");
    await sleep(600);
    expect(await mutes()).toEqual(["no", "no"]);
  },
);

test("the command line gives up on a sound server that freezes", async () => {
  const server = await startServer();
  const ear = await server.record();
  const playing = commandLine(server.env, "play", "{ tone: 500, duration: 20 }", "--output", "pulse");
  await expect.poll(async () => heard(await ear.listen(() => {}, 100), [500])).toEqual([500]);
  server.freeze();
  await expect(playing).rejects.toThrow("the audio output is not accepting audio");
});

test.each([
  ["no sound system", false, ""],
  ["a missing device with a long name", true, `device = "${"headphones ".repeat(9)}"`],
])(
  "with %s, the message needs no prompt, and the theme's sounds are not even started",
  async (_, hasServer, option) => {
    const env = hasServer ? (await startServer()).env : audioEnvironment();
    const init =
      "vim.o.cmdheight = 1 function vim.notify(text) MESSAGES[1] = text vim.api.nvim_echo({ { text } }, true, {}) end";
    const theme = `theme = { { signal = "mine", sound = beep(500, 60) } }`;
    const e = await startRealTimeEditor({ env, init, setup: `{ ${theme}, min_interval = 0, ${option} }` });
    await e.lua(`p1.emit("mine")`);
    await expect.poll(e.screen).toContainEqual(expect.stringContaining("see :checkhealth player-one"));
    expect((await e.nvim.mode).blocking).toBe(false);
    await expect.poll(() => e.lua(`p1.stop() vim.wait(50) p1.emit("mine") return p1.status().playing`)).toBe(false);
    expect(await e.health()).toMatch(
      hasServer ? /no device matches.*Connect it/ : /pulse does not work.*Start PulseAudio/,
    );
  },
);
