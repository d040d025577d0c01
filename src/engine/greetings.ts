// Plays a theme's start and quit sounds. Of several editors that start or quit together, only the first plays its own.
import { errorMessage } from "../base/errors.ts";
import type { Log } from "../base/log.ts";
import type { Playback } from "../schedule/playback.ts";
import { lockAddress, tryToLock } from "../shared/socket-lock.ts";
import type { Player, PlayRequest } from "./player.ts";

export type Greeting = "start" | "quit";

/** Editors that a script opens together are ready within this time. */
const TOGETHER_MS = 3000;

export class Greetings {
  /** Whether this editor is the first. All the sounds of a callback share the answer. */
  private readonly isFirst = new Map<Greeting, Promise<boolean>>();

  constructor(
    private readonly player: Player,
    private readonly log: Log,
  ) {}

  play(request: PlayRequest, greeting: Greeting): Playback {
    const playback = this.player.play({ ...request, isDeferred: true });
    const isFirst = this.isFirst.get(greeting) ?? this.claim(greeting);
    this.isFirst.set(greeting, isFirst);
    void isFirst.then((mayPlay) => (mayPlay ? this.player.startDeferred(playback) : playback.end()));
    return playback;
  }

  private claim(greeting: Greeting): Promise<boolean> {
    return tryToLock(lockAddress(greeting), AbortSignal.timeout(TOGETHER_MS)).catch((error) => {
      this.log(`greeting lock: ${errorMessage(error)}`);
      return true;
    });
  }
}
