// Lists the output backends, and selects those to try for the user's `output` and `device` options.
import { show, UserError } from "../base/errors.ts";
import type { Log, Warn } from "../base/log.ts";
import { suggest } from "../base/suggest.ts";
import type { Seconds } from "../base/units.ts";
import { isTable } from "../describe/fields.ts";
import { expandPath } from "../files/paths.ts";
import { openMiniaudio } from "./native/miniaudio.ts";
import { openSpeaker, startSpareProcess } from "./native/speaker-output.ts";
import type { OpenOutput } from "./output.ts";
import { openPulse } from "./pulse/open.ts";
import { type ExistingRecording, fileOutput, openNone } from "./virtual-outputs.ts";

export interface Backend {
  name: string;
  open: OpenOutput;
  /** The longest delay before the backend is retried after a failure. */
  maxRetryDelay: Seconds;
  /** Trying it costs a process, and perhaps a core dump. */
  isCostlyToTry?: boolean;
  /** Called after the device is released, to make the next open fast. */
  prepare?(log: Log): void;
  /** The backend can only play through the system's default device. */
  defaultOnly?: boolean;
  /** The backend is opened immediately and never released, so that silence is recorded too. */
  writesFile?: boolean;
}

export const NONE: Backend = { name: "none", open: openNone, maxRetryDelay: 0 };

const PULSE: Backend = { name: "pulse", open: openPulse, maxRetryDelay: 1 };
const MINIAUDIO: Backend = {
  name: "miniaudio",
  open: openMiniaudio,
  maxRetryDelay: 300,
  isCostlyToTry: true,
  defaultOnly: true,
};
const SPEAKER: Backend = {
  name: "speaker",
  open: openSpeaker,
  maxRetryDelay: 300,
  isCostlyToTry: true,
  prepare: startSpareProcess,
  // Only speaker's ALSA backend accepts a device name.
  defaultOnly: process.platform !== "linux",
};

/** Lowest latency first. On macOS and Windows, pulse is tried only if the user has set PULSE_SERVER. */
function autoBackends(): Backend[] {
  const hasPulse = !["darwin", "win32"].includes(process.platform) || process.env.PULSE_SERVER;
  return hasPulse ? [PULSE, MINIAUDIO, SPEAKER] : [MINIAUDIO, SPEAKER];
}

function backendsFor(output: unknown, existing: ExistingRecording): Backend[] {
  if (isTable(output) && typeof output.file === "string") {
    const open = fileOutput(expandPath(output.file), existing);
    return [{ name: "file", open, maxRetryDelay: Infinity, writesFile: true }];
  }
  if (output === "auto") return autoBackends();
  const named = [PULSE, MINIAUDIO, SPEAKER, NONE];
  const found = named.find(({ name }) => name === output);
  if (found) return [found];
  const names = ["auto", ...named.map(({ name }) => name)];
  const expected = `${names.join(", ")} or { file = "x.wav" }`;
  throw new UserError("output", `expected ${expected}, got ${show(output)}${suggest(String(output), names)}`);
}

/** Returns the backends to try, in order, and the device to ask them for. */
export function selectBackends(
  output: unknown,
  device: string | undefined,
  warn: Warn,
  existing: ExistingRecording = "replace",
): { backends: Backend[]; device?: string } {
  const backends = backendsFor(output, existing);
  if (device === undefined) return { backends };
  const capable = backends.filter(({ defaultOnly }) => !defaultOnly);
  if (capable.length > 0) return { backends: capable, device };
  warn(
    `device: ${backends[0].name} cannot choose a device here, so ${show(device)} is ignored and the system's default plays`,
  );
  return { backends };
}
