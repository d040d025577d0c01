// The lock that a host holds while it plays an alert, so that other editors' alerts wait.
// The waiting hosts connect to its socket, and so learn of its release at once.
import { once, setMaxListeners } from "node:events";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { errorMessage } from "../base/errors.ts";
import type { Log } from "../base/log.ts";
import { lockAddress, tryToLock } from "./socket-lock.ts";

const RETRY_MS = 20;

async function untilReleased(address: string, signal: AbortSignal): Promise<void> {
  try {
    await once(connect({ path: address, signal }).resume(), "close");
  } catch {
    await sleep(RETRY_MS);
  }
}

/** One host may acquire it several times. It is free again after as many releases. */
export class AlertLock {
  private count = 0;
  private attempt?: { acquired: Promise<void>; controller: AbortController };

  constructor(
    private readonly log: Log,
    private readonly address = lockAddress("alert"),
  ) {}

  /** Also resolves if the lock cannot be used, since an overlap is better than a lost alert. */
  acquire(): Promise<void> {
    this.count++;
    if (!this.attempt) {
      const controller = new AbortController();
      setMaxListeners(0, controller.signal);
      const acquired = this.take(controller.signal).catch((error) => this.log(`alert lock: ${errorMessage(error)}`));
      this.attempt = { acquired, controller };
    }
    return this.attempt.acquired;
  }

  /** Also withdraws an `acquire` that is still waiting. */
  release(): void {
    this.count--;
    if (this.count > 0) return;
    this.attempt?.controller.abort();
    this.attempt = undefined;
  }

  private async take(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      if (await tryToLock(this.address, signal)) return;
      await untilReleased(this.address, signal);
    }
  }
}
