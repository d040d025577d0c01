import { attach, type Neovim, type NvimPlugin } from "neovim";
import type { Message } from "./messages.ts";
import { Session } from "./session.ts";

const RECEIVE = 'require("player-one.host").receive(...)';

interface Listener {
  /** `start` begins a new session, and `quit` ends it. */
  handle(message: Message): void;
  /** Resolves when the session has nothing left to do for an editor that has gone. */
  finish(): Promise<void>;
}

/** The shim's messages for one editor. */
function listen(nvim: Neovim): Listener {
  let session: Session | undefined;
  return {
    handle([method, reply, ...args]) {
      if (method !== "start" && method !== "quit") return session?.handle(method, reply, args);
      session?.close();
      const [token, savedFolder] = args as [number, string, string];
      // The token lets the shim tell this session's events from those of an earlier one.
      const emit = (...event: unknown[]): void => nvim.notify("nvim_exec_lua", [RECEIVE, [token, ...event]]);
      session = method === "start" ? new Session(emit, savedFolder) : undefined;
    },
    finish: async () => session?.lastWork,
  };
}

/** Runs as Neovim's job, on standard input and output. */
export function serve(): void {
  // Standard output is the channel. What goes to standard error ends up in the shim's log.
  const writer = process.stdout;
  Object.defineProperty(process, "stdout", { value: process.stderr });
  globalThis.console = new console.Console(process.stderr);
  const ignore = (): never => undefined as never;
  const logger = { level: "error", info: ignore, warn: ignore, error: ignore, debug: ignore };
  const nvim = attach({ reader: process.stdin, writer, options: { logger } });
  const { handle, finish } = listen(nvim);
  const quit = async (): Promise<void> => {
    await finish();
    handle(["quit", 0]);
    process.exit(0);
  };
  nvim.on("notification", (_method: string, message: Message) => handle(message));
  nvim.on("disconnect", quit);
  for (const stream of [process.stdin, writer, process.stderr]) stream.on("error", quit);
}

/** Runs inside Neovim's Node provider. Registering opens nothing. */
export function register(plugin: NvimPlugin): void {
  const { handle } = listen(plugin.nvim);
  plugin.registerFunction("PlayerOneHost", handle, { sync: false });
  // Our timers and sockets would keep the provider alive after its editor is gone.
  process.stdin.on("end", () => handle(["quit", 0]));
}
