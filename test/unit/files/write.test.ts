import { closeSync, openSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { later, scratch } from "../../support/cleanup.ts";
import { SharedMute, writeAtomically } from "../../support/host-internals.ts";

test("a write that is cancelled while it waits for its content leaves no draft, even if the host ends at once", async () => {
  const [folder, controller] = [scratch(), new AbortController()];
  let endWait: (() => void) | undefined;
  const waitForContent = () =>
    new Promise<void>((resolve) => {
      endWait = resolve;
    });
  const writing = writeAtomically(join(folder, "a.wav"), waitForContent, { signal: controller.signal });
  await expect.poll(() => endWait).toBeDefined();
  expect(readdirSync(folder)).toHaveLength(1);

  // A long wait for content must not be taken for a stuck disk.
  const clock = vi.spyOn(performance, "now").mockReturnValue(performance.now() + 5000);
  later(() => clock.mockRestore());
  controller.abort();
  // Windows lists a deleted file until it is closed, which the end of the process does too.
  if (process.platform !== "win32") expect(readdirSync(folder)).toEqual([]);
  await expect(writing).rejects.toThrow("aborted");
  endWait();
  await expect.poll(() => readdirSync(folder)).toEqual([]);
});

/** Only Windows refuses to replace the file meanwhile. */
function readForAMoment(file: string) {
  const descriptor = openSync(file, "r");
  setTimeout(() => closeSync(descriptor), 100);
}

test("a file that another program is reading is replaced", async () => {
  const file = join(scratch(), "a.json");
  writeFileSync(file, "old");
  readForAMoment(file);
  await writeAtomically(file, (write) => write("new"));
  expect(readFileSync(file, "utf8")).toBe("new");
});

test("so is the mute's", async () => {
  const state = scratch();
  vi.stubEnv("XDG_STATE_HOME", state);
  later(() => vi.unstubAllEnvs());
  const mute = new SharedMute(vi.fn(), vi.fn(), vi.fn());
  mute.close();
  const file = join(state, "player-one", "mute.json");
  await mute.begin();
  readForAMoment(file);
  await mute.begin(60);
  expect(JSON.parse(readFileSync(file, "utf8")).ends_at).toBeGreaterThan(Date.now());
});
