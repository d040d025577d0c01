// One editor's session: creates the engine, routes the editor's messages to their handlers, sends replies and
// acknowledgements, and aborts requests.

import { bundleFolder } from "../base/bundle.ts";
import { errorMessage, UserError } from "../base/errors.ts";
import { Alerts } from "../engine/alerts.ts";
import { Player } from "../engine/player.ts";
import { Preparer } from "../engine/preparer.ts";
import { Silence } from "../engine/silence.ts";
import type { Build } from "../install/installation.ts";
import type { Context, Dispatch, Restrictions } from "./context.ts";
import { libraryHandlers } from "./handlers/library.ts";
import { playingHandlers } from "./handlers/playing.ts";
import { sharedHandlers } from "./handlers/shared.ts";
import { studioHandlers } from "./handlers/studio.ts";
import { systemHandlers } from "./handlers/system.ts";
import type { Abortable, Emit, Requests } from "./messages.ts";

/** Messages are acknowledged in batches of this size. The shim stops sending if too many are unacknowledged. */
const ACK_EVERY = 32;

export class Session {
  private readonly context: Context;
  private readonly handlers: Requests;
  private readonly dispatch: Dispatch;
  private readonly cleanUps: (() => void)[] = [];
  /** The requests in progress, by their reply id. */
  private readonly pending = new Map<number, AbortController>();
  private received = 0;
  /** Resolves when the quit sound has ended. */
  finished: Promise<void> = Promise.resolve();

  constructor(
    private readonly emit: Emit,
    savedFolder: string,
    installation: Build,
    restrictions?: Restrictions,
  ) {
    const log = (line: string): void => emit("log", line);
    const preparer = new Preparer(savedFolder, (message) => emit("warning", message), log, {
      checkSound: restrictions?.checkSound,
    });
    const player = new Player(preparer);
    const alerts = new Alerts(player, log);
    const silence = new Silence(player, (state) => emit("silence", state), preparer.warn, log);
    this.cleanUps.push(
      () => this.context.abortAll(),
      () => player.close(),
      () => preparer.close(),
      () => alerts.close(),
      () => silence.close(),
    );
    this.context = {
      ...{ preparer, player, alerts, silence, installation, restrictions, emit, log },
      describeError: (error) => this.describeError(error),
      report: (error) => emit("error", this.describeError(error)),
      abortAll: () => {
        for (const request of this.pending.values()) request.abort();
      },
      stayAliveFor: (work) => {
        this.finished = work;
      },
      onClose: (cleanUp) => this.cleanUps.push(cleanUp),
    };
    const library = libraryHandlers(this.context);
    this.handlers = {
      ...systemHandlers(this.context),
      ...playingHandlers(this.context),
      ...sharedHandlers(this.context),
      ...library,
      ...studioHandlers(this.context, library),
    };
    const dispatch: Dispatch = (method, args, request) => this.call(method, args, request);
    this.dispatch = restrictions?.restrict(dispatch, this.context) ?? dispatch;
    emit("ready", bundleFolder());
  }

  /** Whether a sound or a request is in progress. */
  get isBusy(): boolean {
    return this.pending.size > 0 || this.context.player.isPlaying;
  }

  handle(method: keyof Requests | "abort", reply: number, args: unknown[]): void {
    if (++this.received % ACK_EVERY === 0) this.emit("ack", this.received);
    if (method === "abort") this.pending.get(args[0] as number)?.abort();
    else if (reply) void this.handleRequest(method, reply, args);
    else this.handleNotification(method, args);
  }

  /** For a caller in this process: gives a request's result, or throws its error. */
  ask(method: keyof Requests, args: unknown[]): unknown {
    return this.dispatch(method, args, { signal: new AbortController().signal });
  }

  close(): void {
    for (const cleanUp of this.cleanUps) cleanUp();
  }

  private call(method: keyof Requests, args: unknown[], request?: Abortable): unknown {
    // After a failed build, an older host may be serving a newer shim.
    if (!Object.hasOwn(this.handlers, method)) {
      throw new UserError("", "that needs a newer sound host than the one in use; run :PlayerOne build");
    }
    return Reflect.apply(this.handlers[method], request, args);
  }

  private async handleRequest(method: keyof Requests, reply: number, args: unknown[]): Promise<void> {
    const request = new AbortController();
    this.pending.set(reply, request);
    try {
      const result = await this.dispatch(method, args, { signal: request.signal });
      this.emit("reply", reply, true, result ?? null);
    } catch (error) {
      this.emit("reply", reply, false, request.signal.aborted ? "interrupted" : this.describeError(error));
    } finally {
      this.pending.delete(reply);
    }
  }

  private handleNotification(method: keyof Requests, args: unknown[]): void {
    try {
      const result = this.dispatch(method, args);
      if (result instanceof Promise) result.catch(this.context.report);
    } catch (error) {
      this.context.report(error);
    }
  }

  private describeError(error: unknown): string {
    if (error instanceof Error && !(error instanceof UserError)) this.context.log(error.stack ?? error.message);
    return errorMessage(error);
  }
}
