import { execFileSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { defineConfig } from "vitest/config";
import { readCurrent } from "./scripts/build/current.mjs";
import { skipReporter } from "./test/support/skip-reporter.ts";
import { RETRY_AFTER_STALL, retryReporter } from "./test/support/stalls.ts";

// So that a single file, too, is run against the sources as they are now.
execFileSync(process.execPath, ["scripts/build.mjs", "--if-stale"]);

/** The tests of one folder. Those of a later `groupOrder` start when all earlier ones have ended. */
const project = (name: string, groupOrder: number, options = {}) => ({
  extends: true as const,
  test: { name, include: [`test/${name}/**/*.test.ts`], sequence: { groupOrder }, ...options },
});

/** Much of a test's time goes to waiting for another process. A worker loads the host's modules only once. */
const QUICK = {
  include: ["test/{unit,formats,shim,e2e}/**/*.test.ts"],
  maxWorkers: 2 * availableParallelism(),
  isolate: false,
};

/** Builds take both cores, so a host may need seconds to load a sound. */
const INSTALL = { maxWorkers: 3, globalSetup: "test/install/build-once.ts", env: { PLAYER_ONE_STALL_MS: "30000" } };

export default defineConfig({
  define: { BUNDLE_FOLDER: JSON.stringify(resolve(readCurrent()?.folder ?? "")) },
  test: {
    testTimeout: 60000,
    hookTimeout: 60000,
    expect: { poll: { timeout: 30000, interval: 25 } },
    reporters: ["default", retryReporter, skipReporter],
    // The tests would otherwise obey the mute of whoever runs them, and build with that user's shell.
    env: { XDG_STATE_HOME: resolve("node_modules/.cache/test-state"), SHELL: "/bin/bash" },
    setupFiles: ["test/support/setup.ts"],
    projects: [
      project("quick", 0, QUICK),
      project("install", 1, INSTALL),
      // These leave the processors mostly idle, which is what they need.
      project("realtime", 2, { maxWorkers: 2 }),
      project("device", 2, { maxWorkers: 2, retry: RETRY_AFTER_STALL }),
      // scripts/wine/get-node prints this path.
      ...(process.env.PLAYER_ONE_WINDOWS_NODE ? [project("windows", 3, { retry: RETRY_AFTER_STALL })] : []),
    ],
  },
});
