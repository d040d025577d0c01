import type { Log } from "../base/child.ts";
import type { Player } from "../engine/player.ts";
import type { Sounds } from "../engine/sounds.ts";
import type { Emit } from "./messages.ts";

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
