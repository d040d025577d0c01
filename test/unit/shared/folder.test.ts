import { homedir } from "node:os";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { later } from "../../support/cleanup.ts";
import { sharedFolder } from "../../support/host-internals.ts";

test("the shared folder is in XDG_STATE_HOME, or else in the system's usual place", () => {
  later(() => vi.unstubAllEnvs());
  vi.stubEnv("LOCALAPPDATA", "local");
  vi.stubEnv("XDG_STATE_HOME", "state");
  expect(sharedFolder()).toBe(join("state", "player-one"));
  vi.stubEnv("XDG_STATE_HOME", "");
  const usual = process.platform === "win32" ? "local" : join(homedir(), ".local/state");
  expect(sharedFolder()).toBe(join(usual, "player-one"));
});
