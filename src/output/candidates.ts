import { Fault, show } from "../base/fault.ts";
import { expandPath } from "../base/files.ts";
import { suggest } from "../base/suggest.ts";
import type { Seconds } from "../base/units.ts";
import { isTable } from "../describe/fields.ts";
import { fileOutput, openNone } from "./clocked.ts";
import { nativeOutput } from "./native/remote.ts";
import type { OpenOutput } from "./output.ts";
import { openPulse } from "./pulse/playback.ts";

export interface Candidate {
  name: string;
  open: OpenOutput;
  /** The longest wait before it is tried again after a failure. */
  backOff: Seconds;
  /** It runs in a process of its own. */
  native?: boolean;
  /** It is opened at once and only once, since opening it again would empty the recording. */
  records?: boolean;
}

export const NONE: Candidate = { name: "none", open: openNone, backOff: 0 };

// A try costs a native output a process, and perhaps a core dump; it costs pulse a failed connect.
const PULSE: Candidate = { name: "pulse", open: openPulse, backOff: 1 };
const MINIAUDIO: Candidate = { name: "miniaudio", open: nativeOutput("miniaudio"), backOff: 300, native: true };
const SPEAKER: Candidate = { name: "speaker", open: nativeOutput("speaker"), backOff: 300, native: true };

/** Quickest first. On macOS and Windows a sound server is there only if the user points to one. */
function automatic(): Candidate[] {
  const hasPulse = !["darwin", "win32"].includes(process.platform) || process.env.PULSE_SERVER;
  return hasPulse ? [PULSE, MINIAUDIO, SPEAKER] : [MINIAUDIO, SPEAKER];
}

/** The outputs to try for the `output` option, in order. */
export function candidatesFor(output: unknown): Candidate[] {
  if (isTable(output) && typeof output.file === "string") {
    return [{ name: "file", open: fileOutput(expandPath(output.file)), backOff: Infinity, records: true }];
  }
  if (output === "auto") return automatic();
  const named = [PULSE, MINIAUDIO, SPEAKER, NONE];
  const found = named.find(({ name }) => name === output);
  if (found) return [found];
  const names = ["auto", ...named.map(({ name }) => name)];
  const expected = `${names.join(", ")} or { file = "x.wav" }`;
  throw new Fault("output", `expected ${expected}, got ${show(output)}${suggest(String(output), names)}`);
}
