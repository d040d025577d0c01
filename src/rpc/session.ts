import { causeOf, Fault } from "../base/fault.ts";
import { Player } from "../engine/player.ts";
import { Sounds } from "../engine/sounds.ts";
import type { Context } from "./context.ts";
import { libraryHandlers } from "./handlers/library.ts";
import { playingHandlers } from "./handlers/playing.ts";
import { studioHandlers } from "./handlers/studio.ts";
import { systemHandlers } from "./handlers/system.ts";
import type { Emit, Requests } from "./messages.ts";

/** The shim is told how far the host has read after this many messages. It stops sending if that falls behind. */
const RECEIPT_EVERY = 32;

/** All that one editor has asked of the host, and the one table of handlers for both ways of starting it. */
export class Session {
  private readonly context: Context;
  private readonly handlers: Requests;
  private readonly cleanUps: (() => void)[] = [];
  private received = 0;

  constructor(
    private readonly emit: Emit,
    savedFolder: string,
  ) {
    const log = (line: string): void => emit("log", line);
    const sounds = new Sounds(savedFolder, (message) => emit("warning", message), log);
    const player = new Player(sounds);
    this.cleanUps.push(
      () => player.close(),
      () => sounds.close(),
    );
    this.context = {
      ...{ sounds, player, emit, log },
      report: (error) => emit("fault", this.explain(error)),
      onClose: (cleanUp) => this.cleanUps.push(cleanUp),
    };
    this.handlers = {
      ...systemHandlers(this.context),
      ...playingHandlers(this.context),
      ...libraryHandlers(this.context),
      ...studioHandlers(this.context),
    };
    emit("ready");
  }

  handle(method: keyof Requests, reply: number, args: unknown[]): void {
    if (++this.received % RECEIPT_EVERY === 0) this.emit("receipt", this.received);
    const fail = (error: unknown): void =>
      reply ? this.emit("reply", reply, false, this.explain(error)) : this.context.report(error);
    try {
      const result: unknown = Reflect.apply(this.handlers[method], undefined, args);
      if (!reply && !(result instanceof Promise)) return;
      Promise.resolve(result).then((value) => reply && this.emit("reply", reply, true, value ?? null), fail);
    } catch (error) {
      fail(error);
    }
  }

  close(): void {
    for (const cleanUp of this.cleanUps) cleanUp();
  }

  private explain(error: unknown): string {
    if (error instanceof Error && !(error instanceof Fault)) this.context.log(error.stack ?? error.message);
    return causeOf(error);
  }
}
