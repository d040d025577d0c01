// Connects the host to Neovim over msgpack-RPC: as a job, or inside Neovim's Node provider.
import { attach, type Neovim, type NvimPlugin } from "neovim";
import { keepHeapSmall } from "../base/garbage.ts";
import { Installation } from "../install/installation.ts";
import type { Message } from "./messages.ts";
import { Session } from "./session.ts";
import { takeStandardOutput } from "./standard-output.ts";

const RECEIVE = 'require("player-one.host.channel").receive(...)';

interface Listener {
  /** `start` begins a new session, and `quit` ends it. */
  handle(message: Message): void;
  /** Resolves when the quit sound has ended. */
  finish(): Promise<void>;
}

/** `home` is the folder of the launcher, rplugin/node/player-one. */
function listen(nvim: Neovim, home: string): Listener {
  let session: Session | undefined;
  return {
    handle([method, reply, ...args]) {
      if (method !== "start" && method !== "quit") return session?.handle(method, reply, args);
      session?.close();
      const [token, savedFolder, , editorPid] = args as [number, string, string, number];
      // The token lets the shim tell this session's events from those of an earlier one.
      const emit = (...event: unknown[]): void => nvim.notify("nvim_exec_lua", [RECEIVE, [token, ...event]]);
      session = method === "start" ? new Session(emit, savedFolder, new Installation(home, editorPid)) : undefined;
    },
    finish: async () => session?.finished,
  };
}

/** Runs as Neovim's job, on standard input and output. */
export function serve(home: string): void {
  keepHeapSmall();
  // What goes to standard error ends up in the shim's log.
  const writer = takeStandardOutput();
  const ignore = (): never => undefined as never;
  const logger = { level: "error", info: ignore, warn: ignore, error: ignore, debug: ignore };
  const nvim = attach({ reader: process.stdin, writer, options: { logger } });
  const { handle, finish } = listen(nvim, home);
  const quit = async (): Promise<void> => {
    await finish();
    handle(["quit", 0]);
    process.exit(0);
  };
  nvim.on("notification", (_method: string, message: Message) => handle(message));
  nvim.on("disconnect", quit);
  for (const stream of [process.stdin, writer, process.stderr]) stream.on("error", quit);
}

/** Runs inside Neovim's Node provider. Registering does not open an output. */
export function register(plugin: NvimPlugin, home: string): void {
  const { handle } = listen(plugin.nvim, home);
  plugin.registerFunction("PlayerOneHost", handle, { sync: false });
  // Our timers and sockets would keep the provider alive after its editor is gone.
  process.stdin.on("end", () => handle(["quit", 0]));
}
