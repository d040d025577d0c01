// Listens for remote editors on the desktop, and starts a host for each. It only copies their bytes and parses none,
// so an editor that crashes or overloads its host affects no other.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { hostname } from "node:os";
import { bundlePath } from "../base/bundle.ts";
import { errorCode, errorMessage, UserError } from "../base/errors.ts";
import { REMOTE_LIMITS } from "../base/limits.ts";
import { removeIfDead } from "../shared/socket-lock.ts";
import { encodeFrame } from "./frames.ts";
import type { DesktopSettings } from "./permissions.ts";

/** A Unix socket's path, or a TCP port on loopback. Port 0 is any free one. */
export type Address = { path: string } | { port: number };

const LOOPBACK = "127.0.0.1";
/** The shortest limit among systems. A longer path would be cut off without an error. */
const MAX_PATH_BYTES = 103;
/** How long a host may take over its quit sound. After that it is stuck. */
const EXIT_TIMEOUT_MS = 2000;
/** An editor that is busy or at a prompt does not close its end. */
const DISCONNECT_TIMEOUT_MS = 100;
const HEAP_MEGABYTES = REMOTE_LIMITS.memoryBytes / 2 ** 20 / 2;
const NODE_FLAGS = ["--v8-pool-size=1", `--max-old-space-size=${HEAP_MEGABYTES}`];

export class RemoteServer {
  private readonly server = createServer({ noDelay: true }, (socket) => this.accept(socket));
  private readonly sockets = new Set<Socket>();
  private readonly hosts = new Set<ChildProcess>();
  private isAccepting = true;

  constructor(
    private readonly protocol: number,
    private readonly settings: DesktopSettings,
  ) {}

  /** Resolves to the address as `ssh -R` takes it. */
  async listen(address: Address): Promise<string> {
    try {
      if ("path" in address) return await this.listenOnPath(address.path);
      await once(this.server.listen(address.port, LOOPBACK), "listening");
      return `${LOOPBACK}:${(this.server.address() as AddressInfo).port}`;
    } catch (error) {
      const cause = errorCode(error) === "EADDRINUSE" ? "it is in use" : errorMessage(error);
      throw new UserError("", `cannot listen on ${"path" in address ? address.path : address.port}: ${cause}`);
    }
  }

  /** What they have sent still plays. It goes on listening, since ssh prints an error for each connection that fails. */
  disconnectEditors(): void {
    this.isAccepting = false;
    for (const socket of this.sockets) socket.end();
    setTimeout(() => this.destroySockets(), DISCONNECT_TIMEOUT_MS).unref();
  }

  /** Resolves when every host has ended. */
  async close(): Promise<void> {
    this.server.close();
    this.destroySockets();
    await Promise.all([...this.hosts].map((host) => once(host, "close")));
  }

  private destroySockets(): void {
    for (const socket of this.sockets) socket.destroy();
  }

  private async listenOnPath(path: string): Promise<string> {
    if (Buffer.byteLength(path) > MAX_PATH_BYTES) throw new Error(`the path is longer than ${MAX_PATH_BYTES} bytes`);
    await removeIfDead(path);
    // Only this user may connect, from the moment that the file exists.
    const umask = process.umask(0o177);
    this.server.listen(path);
    process.umask(umask);
    await once(this.server, "listening");
    return path;
  }

  private accept(socket: Socket): void {
    socket.on("error", () => {});
    if (!this.isAccepting) {
      socket.destroy();
      return;
    }
    if (Math.max(this.sockets.size, this.hosts.size) >= REMOTE_LIMITS.editors) {
      socket.end(encodeFrame(["refused", `it serves ${REMOTE_LIMITS.editors} editors already`]), () =>
        socket.destroy(),
      );
      return;
    }
    this.sockets.add(socket);
    socket.on("close", () => this.sockets.delete(socket));
    socket.write(encodeFrame(["hello", this.protocol, hostname()]));
    // An editor that has another version, or that chooses another desktop, sends nothing.
    socket.once("data", (first) => this.startHost(socket, first));
  }

  private startHost(socket: Socket, first: Buffer): void {
    const host = spawn(process.execPath, [...NODE_FLAGS, bundlePath("remote"), JSON.stringify(this.settings)], {
      // What the host prints would end up in the middle of the user's ssh session.
      stdio: ["pipe", "pipe", "ignore"],
      env: { ...process.env, NODE_OPTIONS: "", NODE_EXTRA_CA_CERTS: "" },
      windowsHide: true,
    });
    this.hosts.add(host);
    host.on("error", () => {}).stdin.on("error", () => {});
    host.stdin.write(first);
    socket.pipe(host.stdin);
    host.stdout.pipe(socket);
    let killTimer: NodeJS.Timeout | undefined;
    socket.on("close", () => {
      host.stdin.end();
      host.stdout.resume();
      if (this.hosts.has(host)) killTimer = setTimeout(() => host.kill("SIGKILL"), EXIT_TIMEOUT_MS);
    });
    host.on("close", () => {
      this.hosts.delete(host);
      clearTimeout(killTimer);
      socket.destroySoon();
    });
  }
}
