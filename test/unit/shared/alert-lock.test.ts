import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { later, scratch } from "../../support/cleanup.ts";
import { AlertLock } from "../../support/host-internals.ts";
import { skipTest } from "../../support/needs.ts";

const ignore = () => {};

test("hosts hold the lock one at a time, and each may acquire it twice", async () => {
  if (process.env.WINECONFIGDIR) skipTest("unlike Windows, Wine 8 lets two servers listen on one pipe");
  const events: string[] = [];
  async function host() {
    const lock = new AlertLock(ignore);
    await Promise.all([lock.acquire(), lock.acquire()]);
    events.push("start");
    lock.release();
    await sleep(20);
    events.push("end");
    lock.release();
  }
  await Promise.all([host(), host(), host()]);
  expect(events).toEqual(["start", "end", "start", "end", "start", "end"]);
});

test("a host that has given up waiting does not take the lock afterwards", async () => {
  const [holder, impatient, next] = [1, 2, 3].map(() => new AlertLock(ignore));
  await holder.acquire();
  const withdrawn = impatient.acquire();
  impatient.release();
  await withdrawn;
  holder.release();
  await expect(next.acquire()).resolves.toBe(undefined);
  next.release();
});

test("a lock that is released at once is free again, and nothing is logged", async () => {
  const problems: string[] = [];
  const lock = new AlertLock((line) => problems.push(line));
  const withdrawn = lock.acquire();
  lock.release();
  await withdrawn;
  await lock.acquire();
  lock.release();
  expect(problems).toEqual([]);
});

test("where the lock is a file, as on macOS, a holder that is killed leaves it to the next", async () => {
  if (process.platform === "win32") skipTest("Windows has pipes instead");
  const [address, problems] = [join(scratch(), "lock"), [] as string[]];
  const holder = spawn(process.execPath, [
    "-e",
    "net.createServer().listen(process.argv[1], () => console.log())",
    address,
  ]);
  later(() => holder.kill("SIGKILL"));
  await once(holder.stdout, "data");
  const lock = new AlertLock((line) => problems.push(line), address);
  const acquired = lock.acquire().then(() => holder.killed);
  await sleep(50);
  holder.kill("SIGKILL");
  expect([await acquired, problems]).toEqual([true, []]);
  const third = new AlertLock(ignore, address);
  const events: string[] = [];
  const thirdAcquired = third.acquire().then(() => events.push("acquired"));
  await sleep(50);
  events.push("released");
  lock.release();
  await thirdAcquired;
  third.release();
  expect(events).toEqual(["released", "acquired"]);
});
