// The desktop's side of a remote editor: the real command, or a socket on which the test plays the desktop.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { join, resolve } from "node:path";
import { later, scratch } from "./cleanup.ts";
import { describeInputs, encodeFrame, FrameDecoder } from "./host-internals.ts";

export const CLI = resolve("rplugin/node/player-one/cli.js");

/** The environment of a user with nothing installed, saved or muted. */
export function newDesktopUser() {
  const HOME = scratch();
  const [XDG_DATA_HOME, XDG_STATE_HOME, XDG_CACHE_HOME] = ["data", "state", "cache"].map((name) => join(HOME, name));
  return { HOME, XDG_DATA_HOME, XDG_STATE_HOME, XDG_CACHE_HOME };
}

/** Starts `player-one`, and collects what it prints. */
export function startCommand(env: object, args: string[], node = process.execPath, cli = CLI) {
  const proc = spawn(node, [cli, ...args], { env: { ...process.env, ...env } });
  const exited = once(proc, "exit").then(([code]) => code as number | null);
  let output = "";
  for (const stream of [proc.stdout, proc.stderr]) {
    stream.on("data", (text) => {
      output += text;
    });
  }
  proc.stdin.on("error", () => {});
  async function stop() {
    proc.kill();
    await exited;
  }
  later(stop);
  return { proc, exited, stop, output: () => output };
}

/** Runs `player-one serve` until it is listening. */
export async function startServe(env: object, socket: string, ...args: string[]) {
  const command = startCommand(env, ["serve", "--socket", socket, ...args]);
  await Promise.race([once(command.proc.stdout, "data"), command.exited]);
  return command;
}

type Answers = Record<string, (...args: unknown[]) => unknown>;

/** A desktop that greets each editor, and answers the listed requests. The test can send it anything. */
export async function startFakeDesktop({
  path = join(scratch(), "sound"),
  protocol = describeInputs().protocol,
  answers = {} as Answers,
  isFull = () => false,
} = {}) {
  const editors: Socket[] = [];
  const received: { method: string; bytes: number }[] = [];
  /** The arguments of all messages. */
  const contents: unknown[] = [];
  const send = (...message: unknown[]) => editors.at(-1)?.write(encodeFrame(message));
  const server = createServer((socket) => {
    const decoder = new FrameDecoder();
    editors.push(socket.on("error", () => {}));
    if (isFull()) send("refused", "it is full");
    else send("hello", protocol, "desk");
    socket.on("data", (chunk) => {
      for (const { message, bytes } of decoder.push(chunk)) {
        const [method, reply, ...args] = message;
        received.push({ method, bytes });
        contents.push(args);
        if (method === "start") send("ready", "/elsewhere");
        else if (reply) send("reply", reply, true, answers[method]?.(...args) ?? true);
      }
    });
  });
  await once(server.listen(path), "listening");
  chmodSync(path, 0o600);
  later(() => {
    server.close();
    for (const socket of editors) socket.destroy();
  });
  return { path, editors, received, contents, send };
}
