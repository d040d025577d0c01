// The mute that all of a user's editors share. It is a file, which each host watches.
import { readFileSync, rmSync, statSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import JSON5 from "json5";
import { errorCode, errorMessage, show, UserError } from "../base/errors.ts";
import type { Log, Warn } from "../base/log.ts";
import { whenNotInUse } from "../files/in-use.ts";
import { watchForChanges } from "../files/watch.ts";
import { writeAtomically } from "../files/write.ts";
import { toDuration } from "./duration.ts";
import { sharedFolder } from "./folder.ts";

const FORMAT = "player-one-mute";
const VERSION = 1;
const MAX_FILE_BYTES = 4096;
/** Node fires a longer timer at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

export interface Mute {
  /** In milliseconds of the wall clock. Without it, the mute lasts until `unmute`. */
  ends_at?: number;
}

const isMissing = (error: unknown): boolean => ["ENOENT", "ENOTDIR"].includes(errorCode(error) ?? "");

function readMute(file: string): Mute {
  const stats = statSync(file);
  if (!stats.isFile()) throw new Error("it is not a regular file");
  if (stats.size > MAX_FILE_BYTES) throw new Error("it is too large");
  const { format, version, ends_at } = JSON5.parse(legacyHookDecode(readFileSync(file))) ?? {};
  if (format !== FORMAT) throw new Error(`format: expected "${FORMAT}"`);
  if (typeof version !== "number") throw new Error(`version: expected a number, got ${show(version)}`);
  if (version !== VERSION) throw new Error(`it has version ${version}, and this release reads version ${VERSION}`);
  if (ends_at === undefined) return {};
  if (!Number.isFinite(ends_at)) throw new Error("ends_at: expected a number");
  return { ends_at };
}

async function writeMute(file: string, mute: Mute): Promise<void> {
  const text = `${JSON.stringify({ format: FORMAT, version: VERSION, ...mute })}\n`;
  // If this fails, so does the write, with a better message.
  await mkdir(dirname(file), { recursive: true }).catch(() => {});
  await writeAtomically(file, (write) => write(text), { durable: false });
}

export class SharedMute {
  private readonly file = join(sharedFolder(), "mute.json");
  private mute?: Mute;
  /** What the file last held, or why it could not be read. Only a change of this is acted on. */
  private lastRead = "";
  private lastChange = Promise.resolve();
  private timer?: NodeJS.Timeout;
  private readonly stopWatching: () => void;

  /** `onChange` is called at once if a mute is in force. */
  constructor(
    private readonly onChange: (mute: Mute | undefined) => void,
    private readonly warn: Warn,
    log: Log,
  ) {
    this.stopWatching = watchForChanges(this.file, () => this.read(), log);
    this.read();
  }

  /** Also ends a mute whose timer is late, as timers are after a system suspend. */
  current(): Mute | undefined {
    if (Date.now() >= (this.mute?.ends_at ?? Infinity)) this.apply(undefined);
    return this.mute;
  }

  /** Without a duration, it lasts until `end`. If the file cannot be written, only this process is muted. */
  async begin(duration?: unknown): Promise<void> {
    const mute =
      duration === undefined ? {} : { ends_at: Math.round(Date.now() + 1000 * toDuration(duration, "mute")) };
    this.apply(mute);
    try {
      await this.inTurn(() => writeMute(this.file, mute));
    } catch (error) {
      throw new UserError("", `${errorMessage(error)}. Other editors are not muted`);
    }
    this.lastRead = JSON.stringify(mute);
  }

  async end(): Promise<void> {
    this.apply(undefined);
    try {
      await this.inTurn(() => whenNotInUse(() => rmSync(this.file)));
    } catch (error) {
      if (!isMissing(error)) throw new UserError("", `cannot remove ${this.file}: ${errorMessage(error)}`);
    }
    this.lastRead = "";
  }

  close(): void {
    this.stopWatching();
    clearTimeout(this.timer);
  }

  /** Runs changes of the file in the order in which they were asked for. */
  private inTurn(change: () => Promise<void>): Promise<void> {
    this.lastChange = this.lastChange.then(change, change);
    return this.lastChange;
  }

  private read(): void {
    let mute: Mute | undefined;
    let problem = "";
    try {
      mute = readMute(this.file);
    } catch (error) {
      if (!isMissing(error)) problem = errorMessage(error);
    }
    const result = mute ? JSON.stringify(mute) : problem;
    if (result === this.lastRead) return;
    this.lastRead = result;
    if (problem) this.warn(`ignored ${this.file}: ${problem}. :PlayerOne unmute removes it`);
    this.apply(mute);
  }

  private apply(mute: Mute | undefined): void {
    clearTimeout(this.timer);
    const leftMs = (mute?.ends_at ?? Infinity) - Date.now();
    this.mute = leftMs > 0 ? mute : undefined;
    if (this.mute?.ends_at) this.timer = setTimeout(() => this.apply(mute), Math.min(leftMs, MAX_TIMER_MS)).unref();
    this.onChange(this.mute);
  }
}
