// Locks between a user's hosts. A lock is a listening socket, which the system releases when its process dies.
import { once } from "node:events";
import { lstatSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { digest } from "../base/digest.ts";
import { errorCode } from "../base/errors.ts";
import { sharedFolder } from "./folder.ts";

/** Linux's abstract sockets and Windows' pipes leave no file behind. */
export function lockAddress(purpose: string): string {
  const name = `player-one-${purpose}-${digest(sharedFolder())}`;
  if (process.platform === "linux") return `\0${name}`;
  if (process.platform === "win32") return `\\\\.\\pipe\\${name}`;
  return join(sharedFolder(), `${purpose}.sock`);
}

/** Listens until the signal fires. Resolves to false if another host is listening. */
async function tryToListen(address: string, signal: AbortSignal): Promise<boolean> {
  const server = createServer((waiter) => {
    waiter.on("error", () => {});
    if (signal.aborted) waiter.destroy();
    else signal.addEventListener("abort", () => waiter.destroy());
  });
  signal.addEventListener("abort", () => server.close());
  try {
    server.listen(address);
    // A server that is closed at once never reports that it listens.
    await Promise.race([once(server, "listening"), once(server, "close")]);
    return true;
  } catch (error) {
    if (errorCode(error) === "EADDRINUSE") return false;
    throw error;
  }
}

/** Removes the file of a socket whose process has died. Resolves to whether there was one. */
export async function removeIfDead(address: string): Promise<boolean> {
  if (!lstatSync(address, { throwIfNoEntry: false })?.isSocket()) return false;
  const probe = connect(address);
  const isDead = await once(probe, "connect").then(
    () => false,
    (error) => errorCode(error) === "ECONNREFUSED",
  );
  probe.destroy();
  if (isDead) rmSync(address, { force: true });
  return isDead;
}

/** Holds the lock until the signal fires. Resolves to false if another host holds it. */
export async function tryToLock(address: string, signal: AbortSignal): Promise<boolean> {
  if (await tryToListen(address, signal)) return true;
  const wasLeftBehind = address.startsWith("/") && (await removeIfDead(address));
  return wasLeftBehind && tryToListen(address, signal);
}
