// `player-one serve`, which plays the sounds of remote editors until it is stopped. `player-one ssh` shares its server.
import { once } from "node:events";
import { launcherFolder } from "../base/bundle.ts";
import { UserError } from "../base/errors.ts";
import { toNumber } from "../describe/fields.ts";
import { expandPath } from "../files/paths.ts";
import { Installation } from "../install/installation.ts";
import { selectBackends } from "../output/backends.ts";
import type { DesktopSettings } from "../remote/permissions.ts";
import { type Address, RemoteServer } from "../remote/server.ts";

export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Serves remote editors while `work` runs. It gets the address as `ssh -R` takes it, and a way to stop early. */
export async function whileServing<T>(
  address: Address,
  settings: DesktopSettings,
  work: (address: string, disconnectEditors: () => void) => Promise<T>,
): Promise<T> {
  // This throws for an unknown output.
  selectBackends(settings.output, settings.device, () => {});
  const installation = new Installation(launcherFolder(), process.pid);
  // Hosts are started from this build for days, while updates delete the builds that nobody uses.
  const server = new RemoteServer(installation.claimBuild().protocol, settings);
  try {
    return await work(await server.listen(address), () => server.disconnectEditors());
  } finally {
    await server.close();
    installation.releaseBuild();
  }
}

function toAddress(socket?: string, port?: string): Address {
  if (port !== undefined && socket === undefined) {
    return { port: toNumber(port, { min: 0, max: 65535, integer: true }, "--port") };
  }
  if (!socket || port !== undefined) throw new UserError("serve", "expected either --socket PATH or --port NUMBER");
  if (process.platform === "win32") throw new UserError("--socket", "Node has no Unix sockets on Windows; use --port");
  return { path: expandPath(socket) };
}

export function runServe(settings: DesktopSettings, socket?: string, port?: string): Promise<void> {
  return whileServing(toAddress(socket, port), settings, async (address) => {
    const stopped = Promise.race(STOP_SIGNALS.map((signal) => once(process, signal)));
    process.stdout.write(`serving sound on ${address}\n`);
    await stopped;
  });
}
