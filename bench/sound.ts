import { spawn } from "node:child_process";
import { cleanUp, later } from "../test/support/cleanup.ts";
import { type Editor, sleep, startEditor } from "../test/support/editor.ts";
import { bursts } from "../test/support/listen.ts";
import { startServer } from "../test/support/sound-server.ts";
import { type Ear, keyToSound, median, quantile } from "./measure.ts";

const PAPLAY = `{ output = "none", theme = { { event = "TextChangedI", callback = function() vim.fn.jobstart({ "paplay", "key.wav" }) end } } }`;

/** An editor in insert mode with the default theme, or with one paplay for each key. */
async function typist(kind: "pulse" | "pipewire", output: string, init = ""): Promise<{ e: Editor; ear: Ear }> {
  const server = await startServer(kind);
  const ear = await server.record({ latency: kind === "pulse" ? 2 : 100 });
  const e = await startEditor({
    env: server.env,
    init,
    setup: output === "paplay" ? PAPLAY : `{ output = "${output}" }`,
  });
  await e.lua(`p1.render(beep(660, 0.035), "key.wav")`);
  await e.press(["i"], 1500);
  return { e, ear };
}

export async function latency(
  kind: "pulse" | "pipewire",
  output: string,
  keys: number,
): Promise<Record<string, number>> {
  const { e, ear } = await typist(kind, output);
  const pause = kind === "pulse" ? 130 : 330;
  const times = await keyToSound(e, ear, keys, pause);
  await cleanUp();
  return { median: median(times), p99: quantile(times, 0.99), missed: times.filter((time) => time > pause).length };
}

/** Defined before `setup`, so that it runs ahead of our autocmd. */
const SLOW_HANDLER = `vim.api.nvim_create_autocmd("TextChangedI", { callback = function()
  if SLOW then (vim.uv or vim.loop).sleep(30) end
end })`;

/** The median latency without and with another plugin's 30 ms of work on each change, in turns. */
export async function behindSlowHandler(): Promise<Record<string, number>> {
  const { e, ear } = await typist("pulse", "pulse", SLOW_HANDLER);
  const times = { alone: [] as number[], behind: [] as number[] };
  for (let round = 0; round < 10; round++) {
    await e.lua("SLOW = false");
    times.alone.push(...(await keyToSound(e, ear, 10, 130)));
    await e.lua("SLOW = true");
    times.behind.push(...(await keyToSound(e, ear, 10, 130)));
  }
  return { alone: median(times.alone), behind: median(times.behind) };
}

/** The median latency at the start and at the end of a spell of typing. */
export async function drift(seconds: number): Promise<Record<string, number>> {
  const { e, ear } = await typist("pulse", "pulse");
  const before = median(await keyToSound(e, ear, 40, 130));
  await keyToSound(e, ear, seconds / 0.15, 130);
  return { before, after: median(await keyToSound(e, ear, 40, 130)) };
}

/** Gaps in a tone while keys are typed and another process spins. */
export async function dropouts(seconds: number): Promise<Record<string, number>> {
  const { e, ear } = await typist("pulse", "pulse");
  const hog = spawn(process.execPath, ["-e", `for (const end = Date.now() + ${seconds + 5}e3; Date.now() < end; );`]);
  later(() => hog.kill());
  const x = await ear.listen(async () => {
    await e.lua(`p1.play(beep(1000, ${seconds}), { voice = "tone" })`);
    await e.press(Array(seconds * 10).fill("x"), 99);
    await sleep(500);
  });
  return { gaps: bursts(x, 0.001, 0.1).length - 1, underruns: (await e.status()).output.underruns };
}
