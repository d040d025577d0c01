// The editors that tests drive. Each is a real Neovim; they differ in whether the host and the clock are real.
import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { join, resolve } from "node:path";
import { afterAll, expect, vi } from "vitest";
import { later, scratch, takeCleanUp } from "./cleanup.ts";
import { onlyPrograms } from "./fake-programs.ts";
import { decode, RATE } from "./listen.ts";
import { skipTest } from "./needs.ts";
import { type NeovimOptions, NVIM, NVIM_MINOR, startNeovim } from "./neovim.ts";

export { NVIM, NVIM_MINOR, remotePluginProfile } from "./neovim.ts";

/** Lua to run, or a function that acts on the editor. */
export type Act = string | (() => unknown);

/** Milliseconds of the editor's clock after each key. */
const KEY_PAUSE_MS = 80;
const WAV_HEADER_BYTES = 44;
const FRAME_BYTES = 4;
/** The silence after which `bursts` takes a sound for a new one, and a little more. */
const GAP_MS = 25;

/** Skips the running test on a Neovim before 0.`minor`. */
export function needNeovim(minor: number): void {
  if (NVIM_MINOR < minor) skipTest(`it needs Neovim 0.${minor}`);
}

/** The environment that replaces the host's limit on waiting for a sound that makes no progress. */
export const stallLimit = (ms: number) => ({ PLAYER_ONE_STALL_MS: String(ms) });

/** Waits until a condition holds. */
export const until = (condition: () => unknown, timeout = 20000) =>
  vi.waitUntil(condition, { timeout, interval: 25 }).catch((cause) => {
    throw new Error(`gave up waiting for ${condition}`, { cause });
  });

/** The test's end of lua/clock.lua. */
async function listenForClock() {
  const path = join(scratch(), "clock");
  const server = createServer();
  const connection = once(server, "connection").then(([socket]): Socket => socket.on("error", () => {}));
  await once(server.listen(path), "listening");
  later(() => server.close());
  async function elapse(ms: number) {
    const socket = await connection;
    socket.write(String(ms));
    await new Promise((done) => socket.once("data", done));
  }
  return { path, elapse };
}

async function start(options: NeovimOptions, host: "real" | "stub", clock: "real" | "simulated") {
  const socket = await listenForClock();
  const init = [
    `CLOCK = dofile([[${resolve("test/support/lua/clock.lua")}]])`,
    `RPC = dofile([[${resolve("test/support/lua/rpc.lua")}]])`,
    `CLOCK.connect([[${socket.path}]])`,
    clock === "simulated" ? "CLOCK.simulate(RPC.awaits_host) RPC.postdate_sounds()" : "",
    host === "stub" ? "RPC.use_stub()" : "",
    options.init ?? "",
  ];
  const neovim = await startNeovim({ ...options, init: init.join("\n") });
  const { nvim, lua, exited } = neovim;

  /** Passes time on the editor's clock, and waits until it is idle and outside `vim.wait`, or has exited. */
  const elapse = (ms: number) => Promise.race([socket.elapse(ms), exited]);
  /** Sends keys, and does not wait for what they do. */
  const input = (keys: string) => Promise.race([nvim.request("nvim_input", [keys]), exited]);

  /** Types each key, or group of keys, and lets the editor finish it before the next. */
  async function press(keys: string[], pause = KEY_PAUSE_MS) {
    for (const key of keys) {
      await input(key);
      await elapse(pause);
    }
  }

  async function perform(act: Act) {
    await (typeof act === "string" ? lua(act) : act());
    await elapse(KEY_PAUSE_MS);
  }

  async function quit() {
    await input(":qa!<CR>");
    await exited;
  }

  async function health(): Promise<string> {
    await nvim.command("silent! checkhealth player-one");
    const read = () => lua("return table.concat(vim.fn.getline(1, '$'), ' ')");
    await expect.poll(read).toContain("overseer.nvim");
    const report = await read();
    // On Neovim 0.7, the report runs :normal, which keeps the theme quiet until the editor has been idle.
    await perform(() => nvim.command("bwipeout!"));
    return report;
  }

  return {
    ...{ ...neovim, elapse, input, press, perform, quit, health },
    /** What the plugin has told the user. */
    messages: (): Promise<string[]> => lua("vim.wait(10) return MESSAGES"),
    /** Waits until the editor is in a call that blocks, such as `play_async`. */
    untilBlocked: () => until(() => lua("return CLOCK.is_waiting()")),
    /** Waits until the editor shows a hit-enter prompt. */
    untilPrompt: () => until(async () => (await nvim.mode).mode === "r"),
  };
}

/** A sound that the shim has told the host to play. `gain` includes the master volume. */
interface Sent {
  /** Its entry, such as `theme[3]`. */
  path?: string;
  sound: { tone?: number };
  gain: number;
}

/** An editor with a simulated clock and a stub for a host. It records which sounds the shim asks for. */
export async function startShim(options: NeovimOptions = {}) {
  const editor = await start(options, "stub", "simulated");

  /** The sounds that are asked for during `act`, and for half a second after it. Without `act`, all so far. */
  async function sent(act?: Act): Promise<Sent[]> {
    const before = act === undefined ? 0 : await editor.lua("return #RPC.sounds");
    await editor.perform(act ?? "");
    await editor.elapse(500);
    return (await editor.lua("return RPC.sounds")).slice(before);
  }

  /** As `sent`, for sounds that are beeps: the pitches of those that can be heard. */
  async function tones(act?: Act) {
    const audible = (await sent(act)).filter(({ gain }) => gain > 0);
    return audible.map(({ sound }) => sound.tone);
  }

  return { ...editor, sent, tones };
}

/** One such editor for a table of tests that leave no state behind. Each call returns it with no messages. */
export function sharedShim(options: NeovimOptions = { setup: false }): () => Promise<Shim> {
  let editor: Shim | undefined;
  let cleanUp = async () => {};
  afterAll(() => cleanUp());
  return async () => {
    if (!editor) {
      editor = await startShim(options);
      cleanUp = takeCleanUp();
    }
    await editor.lua("MESSAGES = {}");
    return editor;
  };
}

/**
 * An editor with a simulated clock and a real host. With the output `RECORD`, the test can listen to it.
 * Its host waits for a stalled sound for 30 s, unless the test sets another limit with `stallLimit`.
 */
export async function startEditor(options: NeovimOptions = {}) {
  const env = { ...stallLimit(30000), ...options.env };
  return withRecording(await start({ ...options, env }, "real", "simulated"));
}

/** As `startEditor`, for tests in which the editor's timers must keep pace with the host or another process. */
export const startRealTimeEditor = async (options: NeovimOptions = {}) =>
  withRecording(await start(options, "real", "real"));

/**
 * The desktop drops a sound that seems older than the earlier ones. With a wall clock that gains ten seconds at each
 * reading, a busy machine makes none late.
 */
const FAST_WALL_CLOCK = `local seconds = os.time()
  ;(vim.uv or vim.loop).gettimeofday = function() seconds = seconds + 10 return seconds, 0 end`;

/** As `startRealTimeEditor`, on a machine without Node. To listen, give it the `recording` of its desktop. */
export function startRemoteEditor(options: NeovimOptions) {
  const env = { PATH: onlyPrograms(NVIM), ...options.env };
  return startRealTimeEditor({ ...options, env, init: `${FAST_WALL_CLOCK}\n${options.init ?? ""}` });
}

function withRecording(editor: Awaited<ReturnType<typeof start>>) {
  const { recording, proc, nvim, lua } = editor;
  const hasExited = () => proc.exitCode !== null || proc.signalCode !== null;

  /** How many frames have been recorded. */
  function position() {
    if (!existsSync(recording)) return 0;
    return Math.max(0, Math.floor((statSync(recording).size - WAV_HEADER_BYTES) / FRAME_BYTES));
  }

  /** The left channel of the recording. */
  function recorded(from = 0) {
    if (!existsSync(recording)) return new Float32Array();
    return decode(readFileSync(recording).subarray(WAV_HEADER_BYTES + from * FRAME_BYTES))[0];
  }

  async function untilRecorded(ms: number) {
    const end = position() + (ms / 1000) * RATE;
    await until(() => position() >= end);
  }

  /** Waits until the host has started the sounds that it has been sent. */
  async function untilMixed() {
    await editor.status();
    await untilRecorded(1);
  }

  /** Waits until the host has answered every request, and has nothing left to play. */
  async function untilSilent() {
    if (hasExited()) return;
    await until(() => lua("return RPC.is_host_idle()"));
    await untilRecorded(GAP_MS);
  }

  /** Waits until a sound has begun and ended in the recording, after this frame. */
  const untilSoundAfter = (from: number) =>
    until(() => {
      const samples = recorded(from);
      const last = samples.findLastIndex(Boolean);
      return last >= 0 && samples.length - last > (GAP_MS / 1000) * RATE;
    });

  /**
   * What is recorded from `act` until its sounds have ended. An editor that waits for a key, as at a prompt, cannot ask
   * its host. There, one sound must come.
   */
  async function listen(act: Act) {
    const from = position();
    await editor.perform(act);
    if (!hasExited() && (await nvim.mode).blocking) await untilSoundAfter(from);
    else await untilSilent();
    return recorded(from);
  }

  /** For sounds that go on: what is recorded from `act` until `ms` after the host has acted on it. */
  async function listenFor(ms: number, act: Act = "") {
    const from = position();
    await editor.perform(act);
    await editor.status();
    await untilRecorded(ms);
    return recorded(from);
  }

  /** What is recorded while each key is typed after the sound of the last has ended. */
  async function listenToKeys(keys: string[]) {
    await untilSilent();
    const from = position();
    for (const key of keys) await listen(() => editor.input(key));
    return recorded(from);
  }

  return { ...editor, recorded, untilMixed, untilSilent, listen, listenFor, listenToKeys };
}

export type Shim = Awaited<ReturnType<typeof startShim>>;
export type Editor = Awaited<ReturnType<typeof startEditor>>;
