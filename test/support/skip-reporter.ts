import type { Reporter, TestModule } from "vitest/node";

/** Ends a run with the tests that were skipped for want of something, under each reason. */
export const skipReporter: Reporter = {
  onTestRunEnd(modules: readonly TestModule[]) {
    const byReason = new Map<string, string[]>();
    for (const module of modules) {
      for (const test of module.children.allTests()) {
        const result = test.result();
        if (result.state !== "skipped" || !result.note) continue;
        const name = `${module.relativeModuleId} > ${test.fullName}`;
        byReason.set(result.note, [...(byReason.get(result.note) ?? []), name]);
      }
    }
    for (const [reason, names] of byReason) {
      process.stderr.write(`Skipped ${names.length}; ${reason}\n${names.map((name) => `  ${name}\n`).join("")}\n`);
    }
  },
};
