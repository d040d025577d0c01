import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { later, scratch } from "../../support/cleanup.ts";
import { SharedMute, sharedFolder } from "../../support/host-internals.ts";
import { folderOf } from "../../support/packs.ts";

function open() {
  const mute = new SharedMute(
    () => {},
    expect.unreachable,
    () => {},
  );
  later(() => mute.close());
  return mute;
}

function useOwnFolder() {
  vi.stubEnv("XDG_STATE_HOME", scratch());
  later(() => vi.unstubAllEnvs());
}

test("an unmute from elsewhere counts, even if it comes before the watcher has seen the mute", async () => {
  useOwnFolder();
  const mute = open();
  mute.close();
  await mute.begin();
  rmSync(join(sharedFolder(), "mute.json"));
  // As the watcher would.
  mute.read();
  expect(mute.current()).toBeUndefined();
});

test("a mute from elsewhere counts, even if it is the same as one that has just been ended here", async () => {
  useOwnFolder();
  const mute = open();
  mute.close();
  await mute.begin();
  const file = join(sharedFolder(), "mute.json");
  const text = readFileSync(file);
  await mute.end();
  writeFileSync(file, text);
  mute.read();
  expect(mute.current()).toBeDefined();
});

test("a mute for longer than a timer can wait does not wake the host", async () => {
  useOwnFolder();
  const timers = vi.spyOn(globalThis, "setTimeout");
  later(() => timers.mockRestore());
  await open().begin(100 * 24 * 3600);
  expect(Math.max(...timers.mock.calls.map(([, ms]) => ms))).toBe(2 ** 31 - 1);
});

test("a mute and an unmute reach the file in their order", async () => {
  useOwnFolder();
  const mute = open();
  await Promise.all([mute.begin(), mute.end()]);
  expect(open().current()).toBeUndefined();
});

test("a mute reaches other editors on a new account, which has no folder for state yet", async () => {
  vi.stubEnv("XDG_STATE_HOME", join(scratch(), ".local/state"));
  later(() => vi.unstubAllEnvs());
  const mute = open();
  mute.close();
  rmSync(join(sharedFolder(), "../.."), { recursive: true, force: true });
  await mute.begin();
  expect(open().current()).toEqual({});
});

test("a timed mute ends by its own timer, and also if a suspend has made that late", async () => {
  useOwnFolder();
  vi.useFakeTimers({ toFake: ["Date", "setTimeout", "clearTimeout"] });
  later(() => vi.useRealTimers());
  const onChange = vi.fn();
  const mute = new SharedMute(onChange, expect.unreachable, () => {});
  mute.close();
  await mute.begin(10);
  await mute.begin(60);
  vi.advanceTimersByTime(59000);
  expect([onChange.mock.calls.length, mute.current()]).toEqual([2, { ends_at: Date.now() + 1000 }]);
  vi.advanceTimersByTime(1000);
  expect(onChange.mock.lastCall).toEqual([undefined]);
  await mute.begin(60);
  vi.setSystemTime(Date.now() + 61000);
  expect([mute.current(), open().current()]).toEqual([undefined, undefined]);
});

test("a damaged file is reported once, however often it is read", () => {
  useOwnFolder();
  folderOf({ "mute.json": "{" }, sharedFolder());
  const warn = vi.fn();
  const mute = new SharedMute(vi.fn(), warn, vi.fn());
  mute.close();
  mute.read();
  expect(warn).toHaveBeenCalledOnce();
});
