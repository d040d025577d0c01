// A stall of the machine leaves a gap in a real device's sound. A test that fails is repeated only if one was measured.
import { Worker } from "node:worker_threads";
import type { Reporter, TestCase } from "vitest/node";

/** The shortest buffer of an output lasts 10 ms, and may be half empty. */
const STALL_MS = 5;

export const RETRY_AFTER_STALL = { count: 3, condition: /the machine stalled for \d+ ms\)$/ };

/** A thread of its own, so that the test's work does not count. It keeps the longest time by which it woke late. */
const SLEEPER = `
  const longest = require("node:worker_threads").workerData;
  const never = new Int32Array(new SharedArrayBuffer(4));
  for (;;) {
    const before = performance.now();
    Atomics.wait(never, 0, 0, 2);
    const late = Math.floor(performance.now() - before - 2);
    if (late > Atomics.load(longest, 0)) Atomics.store(longest, 0, late);
  }`;

/** Measures until the returned function is called. That marks the test's last error, if the machine has stalled. */
export function watchForStalls(): (errors: { message: string }[]) => Promise<void> {
  const longest = new Int32Array(new SharedArrayBuffer(4));
  const sleeper = new Worker(SLEEPER, { eval: true, workerData: longest });
  return async (errors) => {
    const ms = Atomics.load(longest, 0);
    if (errors.length > 0 && ms >= STALL_MS) errors.at(-1).message += ` (the machine stalled for ${ms} ms)`;
    await sleeper.terminate();
  };
}

/** Prints why a test that has passed needed a retry. */
export const retryReporter: Reporter = {
  onTestCaseResult(test: TestCase) {
    const { state, errors = [] } = test.result();
    if (state !== "passed") return;
    for (const { message, stacks = [] } of errors) {
      const place = stacks.slice(0, 1).map(({ file, line }) => ` (${file}:${line})`);
      process.stderr.write(`Retried "${test.fullName}": ${message}${place}\n`);
    }
  },
};
