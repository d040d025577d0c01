// Measures the outputs by recording a real sound server: key-to-sound latency under various conditions, its drift over
// time, and dropouts under load.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { cleanUp, later } from "../test/support/cleanup.ts";
import { bursts } from "../test/support/listen.ts";
import { type Neovim, startNeovim } from "../test/support/neovim.ts";
import { childrenOf } from "../test/support/processes.ts";
import { startServer } from "../test/support/sound-server.ts";
import { keyToSound, median, quantile, type Recorder } from "./measure.ts";

const PAPLAY = `{ output = "none", theme = { { event = "TextChangedI", callback = function() vim.fn.jobstart({ "paplay", "key.wav" }) end } } }`;

/** Starts a sound server, a recorder, and an editor in Insert mode. The output "paplay" spawns that for each key. */
export async function startTypingEditor(
  kind: "pulse" | "pipewire",
  output: string,
  init = "",
  options = "",
): Promise<{ e: Neovim; recorder: Recorder }> {
  const server = await startServer(kind);
  const recorder = await server.record({ latency: kind === "pulse" ? 2 : 100 });
  const e = await startNeovim({
    env: server.env,
    init,
    setup: output === "paplay" ? PAPLAY : `{ output = "${output}", ${options} }`,
  });
  await e.lua(`p1.render(beep(660, 0.035), "key.wav")`);
  await e.typeEvery(1500, ["i"]);
  return { e, recorder };
}

const LONG_PAUSE = 330;

/** `speaker` can be a period of 125 ms late, and its sound must not be mistaken for the next key's. */
const pauseFor = (output: string): number => (output === "speaker" ? LONG_PAUSE : 130);

export async function latency(
  kind: "pulse" | "pipewire",
  output: string,
  keys: number,
): Promise<Record<string, number>> {
  const { e, recorder } = await startTypingEditor(kind, output);
  const pause = kind === "pulse" ? pauseFor(output) : LONG_PAUSE;
  const times = await keyToSound(e, recorder, keys, pause);
  await cleanUp();
  return { median: median(times), p99: quantile(times, 0.99), missed: times.filter((time) => time > pause).length };
}

/** In the left channel only, where it does not hide a key's sound. */
const MUSIC = "p1.music(beep(220, 600), { pan = -1 })";
const JINGLE = "p1.play({ sequence = { beep(523, 0.1), beep(659, 0.1), beep(784, 0.1) } }, { pan = -1 }) vim.wait(40)";

/** The resident memory of the host and its children, in MB. */
export async function memoryOf(e: Neovim): Promise<number> {
  const { pid } = await e.status();
  const statuses = [pid, ...childrenOf(pid)].map((each) => readFileSync(`/proc/${each}/status`, "utf8"));
  return statuses.reduce((sum, text) => sum + Number(/^VmRSS:\s*(\d+)/m.exec(text)?.[1]) / 1024, 0);
}

/** The median latency from silence, over a jingle, over music and after the device was released; and the memory. */
export async function conditions(output: string): Promise<Record<string, number>> {
  const { e, recorder } = await startTypingEditor("pulse", output, "", "release_after = 1");
  const silence = median(await keyToSound(e, recorder, 40, pauseFor(output)));
  const memory = await memoryOf(e);
  const jingle = median(await keyToSound(e, recorder, 40, 300, () => e.lua(JINGLE)));
  await e.lua(MUSIC);
  const music = median(await keyToSound(e, recorder, 40, 300));
  await e.lua("p1.stop()");
  const released = median(await keyToSound(e, recorder, 10, 300, () => sleep(2000)));
  await cleanUp();
  return { silence, jingle, music, released, memory };
}

/** Defined before `setup`, so that it runs ahead of our autocmd. */
const SLOW_HANDLER = `vim.api.nvim_create_autocmd("TextChangedI", { callback = function()
  if SLOW then (vim.uv or vim.loop).sleep(30) end
end })`;

/** The median latency without and with another plugin's 30 ms of work on each change, in alternating rounds. */
export async function behindSlowHandler(): Promise<Record<string, number>> {
  const { e, recorder } = await startTypingEditor("pulse", "pulse", SLOW_HANDLER);
  const times = { alone: [] as number[], behind: [] as number[] };
  for (let round = 0; round < 10; round++) {
    await e.lua("SLOW = false");
    times.alone.push(...(await keyToSound(e, recorder, 10, 130)));
    await e.lua("SLOW = true");
    times.behind.push(...(await keyToSound(e, recorder, 10, 130)));
  }
  return { alone: median(times.alone), behind: median(times.behind) };
}

/** A key may fall anywhere in a 10 ms period, so the median of fewer keys would vary by as much as the 2 ms target. */
const DRIFT_KEYS = 200;

/** The median latency before and after `seconds` of typing. The outputs' editors all type at the same time. */
export async function drift(outputs: string[], seconds: number): Promise<object> {
  const editors = [];
  for (const output of outputs) {
    const { e, recorder } = await startTypingEditor("pulse", output, "", "release_after = 0");
    editors.push({ output, e, recorder, before: median(await keyToSound(e, recorder, DRIFT_KEYS, 130)) });
  }
  await Promise.all(editors.map(({ e, recorder }) => keyToSound(e, recorder, seconds / 0.15, 130)));
  const results: Record<string, object> = {};
  for (const { output, e, recorder, before } of editors) {
    results[output] = { before, after: median(await keyToSound(e, recorder, DRIFT_KEYS, 130)) };
  }
  return results;
}

/** A timer that is this late counts as a stall of the machine. It is longer than the shortest output buffer. */
const STALL_MS = 20;

/** Keeps a core busy. */
function spin(seconds: number): void {
  const hog = spawn(process.execPath, ["-e", `for (const end = Date.now() + ${seconds}e3; Date.now() < end; );`]);
  later(() => hog.kill());
}

/** Gaps in a tone while keys are typed and another process spins. The baseline is how often the machine itself stalls. */
export async function dropouts(output: string, seconds: number): Promise<Record<string, number>> {
  const { e, recorder } = await startTypingEditor("pulse", output);
  spin(seconds + 5);
  let stalls = 0;
  const x = await recorder.listen(async () => {
    let tickedAt = performance.now();
    const watch = setInterval(() => {
      if (performance.now() - tickedAt > STALL_MS) stalls++;
      tickedAt = performance.now();
    }, 4);
    await e.lua(`p1.play(beep(1000, ${seconds}), { voice = "tone" })`);
    await e.typeEvery(99, Array(seconds * 10).fill("x"));
    await sleep(500);
    clearInterval(watch);
  });
  const { underruns } = (await e.status()).output;
  await cleanUp();
  return { gaps: bursts(x, 0.001, 0.1).length - 1, underruns, stalls };
}

const BEEP_SECONDS = 0.04;
const BEEPING = `master_volume = 1, theme = { { signal = "key_char", sound = beep(1000, ${BEEP_SECONDS}) } }`;

/** How many keys' sounds are not heard in one piece, on an idle machine and with every core kept busy. */
export async function brokenKeys(
  kind: "pulse" | "pipewire",
  output: string,
  keys: number,
): Promise<Record<string, number>> {
  const { e, recorder } = await startTypingEditor(kind, output, "", BEEPING);
  async function count(): Promise<number> {
    const x = await recorder.listen(() => e.typeEvery(130, Array(keys).fill("x")));
    const whole = bursts(x, 0.0005, 0.05).filter(({ length }) => Math.abs(length - BEEP_SECONDS) < 0.003);
    return keys - whole.length;
  }
  const idle = await count();
  for (let core = 0; core < availableParallelism(); core++) spin(Math.ceil(keys * 0.2));
  const busy = await count();
  await cleanUp();
  return { keys, idle, busy };
}
