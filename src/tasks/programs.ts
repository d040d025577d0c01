// Runs external programs (speech engines and converters), and kills them on an abort or at a time or size limit.
// Start every such program with `runProgram`.
import { type ChildProcess, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Readable } from "node:stream";
import { onExit } from "signal-exit";
import { errorCode, errorMessage } from "../base/errors.ts";
import type { Progress } from "./progress.ts";

const POLL_INTERVAL_MS = 100;
const MAX_CAPTURED_LENGTH = 2 ** 20;

/**
 * Windows looks for a program in the working folder before the PATH, and the editor's working folder may be an
 * untrusted project. Programs therefore start in Node's own folder.
 */
const TRUSTED_FOLDER = dirname(process.execPath);

export interface ProgramOptions {
  /** Paths must be absolute, because the program does not start in the editor's working folder. */
  args: string[];
  /** Text for its standard input. */
  input?: string;
  /** A file descriptor for its standard output, which is otherwise captured. */
  stdout?: number;
  /** Measures the file that the program writes. Growth of that file counts as progress. */
  statOutput?(): Promise<{ size: number }>;
  /** The program is killed when that file grows past `bytes`. */
  sizeLimit?: { bytes: number; message: string };
  timeoutSeconds?: number;
}

export interface ProgramResult {
  stdout: string;
  stderr: string;
  /** The signal or exit code, unless the program succeeded. */
  failure?: string;
}

export class ProgramNotFoundError extends Error {}

/** Finds the processes that a wrapper script has started. This needs /proc, but such wrappers occur only on Linux. */
function descendantsOf(pid: number): number[] {
  try {
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g) ?? [];
    return children.map(Number).flatMap((child) => [child, ...descendantsOf(child)]);
  } catch {
    return [];
  }
}

function killProcessTree(child: ChildProcess): void {
  const running = child.exitCode === null && child.signalCode === null;
  if (!running || child.pid === undefined) return;
  const descendants = descendantsOf(child.pid);
  child.kill("SIGKILL");
  for (const pid of descendants) {
    try {
      process.kill(pid, "SIGKILL");
    } catch {
      // The process has already exited.
    }
  }
}

/** Polls a file's size, and calls back whenever it has grown. */
function onFileGrowth(statFile: () => Promise<{ size: number }>, onGrowth: (size: number) => void): NodeJS.Timeout {
  let largest = 0;
  return setInterval(async () => {
    const { size } = await statFile().catch(() => ({ size: 0 }));
    if (size > largest) onGrowth(size);
    largest = Math.max(largest, size);
  }, POLL_INTERVAL_MS);
}

/** Collects a stream's text. Returns a function that gives the text so far. */
function capture(stream: Readable | null): () => string {
  let captured = "";
  stream?.setEncoding("utf8").on("data", (text) => {
    if (captured.length < MAX_CAPTURED_LENGTH) captured += text;
  });
  return () => captured;
}

/** Resolves when the program exits, even with a failure. Rejects if it cannot start, or has to be killed. */
export function runProgram(
  program: string,
  { args, input, stdout, statOutput, sizeLimit, timeoutSeconds }: ProgramOptions,
  { signal, onProgress }: Required<Progress>,
): Promise<ProgramResult> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const child = spawn(program, args, {
      cwd: TRUSTED_FOLDER,
      stdio: [input === undefined ? "ignore" : "pipe", stdout ?? "pipe", "pipe"],
      windowsHide: true,
    });
    const forgetExit = onExit(() => killProcessTree(child));
    const capturedStdout = capture(child.stdout);
    const capturedStderr = capture(child.stderr);
    let growthTimer: NodeJS.Timeout | undefined;
    let timeoutTimer: NodeJS.Timeout | undefined;

    function clearTimers(): void {
      clearInterval(growthTimer);
      clearTimeout(timeoutTimer);
    }
    function stop(reason: unknown): void {
      clearTimers();
      killProcessTree(child);
      reject(reason);
    }

    if (statOutput) {
      growthTimer = onFileGrowth(statOutput, (size) => {
        onProgress();
        if (sizeLimit && size > sizeLimit.bytes) stop(new Error(sizeLimit.message));
      });
    }
    if (timeoutSeconds !== undefined) {
      const message = `${program} did not finish within ${timeoutSeconds} s`;
      timeoutTimer = setTimeout(() => stop(new Error(message)), timeoutSeconds * 1000);
    }
    signal.addEventListener("abort", () => stop(signal.reason));
    child.on("error", (error) => {
      if (errorCode(error) === "ENOENT") stop(new ProgramNotFoundError(`${program} was not found`));
      else stop(new Error(`cannot run ${program}: ${errorMessage(error)}`));
    });
    child.on("close", (code, exitSignal) => {
      forgetExit();
      clearTimers();
      const failure = code === 0 ? undefined : (exitSignal ?? `exit code ${code}`);
      resolve({ stdout: capturedStdout(), stderr: capturedStderr(), failure });
    });
    // A program may exit without reading its input.
    child.stdin?.on("error", () => {}).end(input);
  });
}
