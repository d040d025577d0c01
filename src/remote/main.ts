// The host of one remote editor. server.ts starts it, and connects its standard input and output to the editor's socket.
// The argument is `DesktopSettings` as JSON.
import { setTimeout as sleep } from "node:timers/promises";
import { errorMessage, UserError } from "../base/errors.ts";
import { keepHeapSmall } from "../base/garbage.ts";
import { REMOTE_LIMITS } from "../base/limits.ts";
import { savedSoundsFolder } from "../files/neovim-folders.ts";
import { NO_BUILD } from "../install/installation.ts";
import type { Requests } from "../rpc/messages.ts";
import { Session } from "../rpc/session.ts";
import { takeStandardOutput } from "../rpc/standard-output.ts";
import { EditorClock } from "./clock.ts";
import { filterEvents } from "./events.ts";
import { encodeFrame, FrameDecoder, type RemoteMessage } from "./frames.ts";
import { type DesktopSettings, remoteRestrictions } from "./permissions.ts";
import { MemoryLimit, RateLimit } from "./quotas.ts";

const DISCONNECT_TIMEOUT_MS = 500;

keepHeapSmall();
const desktop: DesktopSettings = JSON.parse(process.argv[2]);
const writer = takeStandardOutput();
let session: Session | undefined;
let isDisconnected = false;

// The editor may close its socket before its quit sound has ended.
writer.on("error", () => {});

function send(message: unknown[]): void {
  writer.write(encodeFrame(message));
}

function exit(): void {
  session?.close();
  process.exit(0);
}

/** Reads no further message, and ends even if the editor does not read the cause. */
function disconnect(cause: string): void {
  if (isDisconnected) return;
  isDisconnected = true;
  writer.write(encodeFrame(["refused", cause]), exit);
  setTimeout(exit, DISCONNECT_TIMEOUT_MS);
}

function startSession([method, , editorTime, socketName]: RemoteMessage): Session {
  if (method !== "start" || !Number.isFinite(editorTime)) throw new UserError("", "the first message is not start");
  const isFromLogin = desktop.socketName === undefined || socketName === desktop.socketName;
  if (!isFromLogin) throw new UserError("", "it has not come through the forwarded socket");
  const clock = new EditorClock(editorTime as number, Date.now());
  return new Session(filterEvents(send, clock), savedSoundsFolder(), NO_BUILD, remoteRestrictions(clock, desktop));
}

async function readMessages(): Promise<void> {
  const [decoder, rate] = [new FrameDecoder(), new RateLimit()];
  const memory = new MemoryLimit(
    () => session?.isBusy === true,
    () => disconnect(`its sounds took more than ${REMOTE_LIMITS.memoryBytes / 2 ** 20} MB of memory`),
  );
  for await (const chunk of process.stdin) {
    for (const { message, bytes } of decoder.push(chunk)) {
      const delay = rate.delayFor(bytes, performance.now());
      // Nothing is read meanwhile, so the rest waits in the editor.
      if (delay > 0) await sleep(delay);
      if (isDisconnected) continue;
      const [method, reply, ...args] = message;
      if (session) session.handle(method as keyof Requests, reply, args);
      else session = startSession(message);
      memory.checkSoon();
    }
  }
  await session?.finished;
}

readMessages().then(exit, (error) => disconnect(errorMessage(error)));
