import type { Log } from "../base/child.ts";
import type { Player } from "../engine/player.ts";
import type { Sounds } from "../engine/sounds.ts";

/** Sends an event to the shim. */
export type Emit = (event: string, ...args: unknown[]) => void;

/** Each takes the arguments that the shim sent. What it returns or throws is the reply, if one is awaited. */
export type Handlers = Record<string, (...args: never[]) => unknown>;

/** What the handlers of one editor's session share. */
export interface Context {
  sounds: Sounds;
  player: Player;
  emit: Emit;
  log: Log;
  /** Shows a fault to the user. */
  report(error: unknown): void;
  /** Runs when the session ends. */
  onClose(cleanUp: () => void): void;
}
