import { utimesSync } from "node:fs";
import { join } from "node:path";
import { encode } from "@msgpack/msgpack";
import { expect, test, vi } from "vitest";
import { later, scratch } from "../../support/cleanup.ts";
import { masterVolume, sharedFolder } from "../../support/host-internals.ts";
import { folderOf } from "../../support/packs.ts";

test("the master volume is that of the editor that was visited last", () => {
  vi.stubEnv("XDG_STATE_HOME", scratch());
  later(() => vi.unstubAllEnvs());
  for (const [name, visitedAt] of [
    ["a", 100],
    ["b", 300],
    ["c", 200],
  ] as const) {
    const record = Buffer.from(encode({ settings: { master_volume: visitedAt / 1000 } }));
    const folder = folderOf({ [`${name}-1.msgpack`]: record }, join(sharedFolder(), "editors"));
    utimesSync(join(folder, `${name}-1.msgpack`), visitedAt, visitedAt);
  }
  expect(masterVolume()).toBe(0.3);
});
