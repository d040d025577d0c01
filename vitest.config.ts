import { resolve } from "node:path";
import { defineConfig } from "vitest/config";
import { readCurrent } from "./scripts/build/current.mjs";
import { retryReporter } from "./test/support/retry-reporter.ts";
import { skipReporter } from "./test/support/skip-reporter.ts";

/** Tests that listen in real time share the machine with nothing, and get another try if it stalls all the same. */
const live = (name: string, groupOrder: number) => ({
  extends: true as const,
  test: { name, include: [`test/${name}/*.test.ts`], fileParallelism: false, retry: 2, sequence: { groupOrder } },
});

export default defineConfig({
  define: { BUNDLE_FOLDER: JSON.stringify(resolve(readCurrent()?.folder ?? "")) },
  test: {
    testTimeout: 60000,
    hookTimeout: 60000,
    expect: { poll: { timeout: 15000 } },
    reporters: ["default", retryReporter, skipReporter],
    setupFiles: ["test/support/setup.ts"],
    projects: [
      { extends: true, test: { name: "unit", include: ["test/unit/*.test.ts"] } },
      live("e2e", 1),
      live("device", 2),
      live("install", 3),
      // scripts/wine/get-node prints this path.
      ...(process.env.PLAYER_ONE_WINDOWS_NODE ? [live("windows", 4)] : []),
    ],
  },
});
