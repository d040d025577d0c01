// A private sshd on loopback, which stands for a server that has Neovim and the plugin, but no Node.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, mkdirSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { userInfo } from "node:os";
import { join } from "node:path";
import { later, scratch } from "./cleanup.ts";
import { onlyPrograms, pathOf } from "./fake-programs.ts";
import { need, needThat } from "./needs.ts";
import { NVIM } from "./neovim.ts";

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

interface SshdOptions {
  /** Lua for the server's init.lua, after the plugin is on 'runtimepath' as `p1`. */
  init?: string;
  /** More programs for the server's `PATH`. */
  programs?: string[];
  /** More lines for sshd's configuration. */
  settings?: string;
  /** Whether root's tests log in to another account. That runs the system's Neovim, with a copy of the plugin. */
  isOrdinary?: boolean;
}

/** `.ci/run` creates it. */
const ORDINARY_USER = "player-one-test";

/** Gives the account the server's folders, and a copy of the plugin in its home. */
function handOver(home: string, bin: string) {
  needThat(spawnSync("id", [ORDINARY_USER]).status === 0, `as root, it needs the account ${ORDINARY_USER}`);
  for (const name of ["lua", "plugin", "themes"]) cpSync(name, join(home, name), { recursive: true });
  execFileSync("chown", ["-R", ORDINARY_USER, home]);
  chmodSync(bin, 0o755);
}

/** `ssh -F config server` logs in. There, `nvim` starts Neovim with the plugin. */
export async function startSshd({ init = "p1.setup()", programs = [], settings = "", isOrdinary }: SshdOptions = {}) {
  const isOtherUser = isOrdinary && process.getuid?.() === 0;
  need("sshd", "ssh", NVIM, ...programs);
  const [home, port, bin] = [scratch(), await freePort(), onlyPrograms("sh", "rm", ...programs)];
  const [key, config, serverConfig, initFile] = ["key", "config", "sshd", "init.lua"].map((name) => join(home, name));
  execFileSync("ssh-keygen", ["-q", "-N", "", "-t", "ed25519", "-f", key]);
  if (process.getuid?.() === 0) mkdirSync("/run/sshd", { recursive: true });
  writeFileSync(
    initFile,
    `vim.opt.runtimepath:prepend([[${isOtherUser ? home : process.cwd()}]]) vim.o.swapfile = false
    function beep(hz, seconds) return { tone = hz, duration = seconds or 0.06, waveform = "sine" } end
    p1 = require("player-one")
    ${init}`,
  );
  const nvim = pathOf(isOtherUser ? "nvim" : NVIM);
  if (isOtherUser) handOver(home, bin);
  writeFileSync(join(bin, "nvim"), `#!/bin/sh\nexec '${nvim}' -i NONE -u ${initFile} "$@"`, { mode: 0o755 });
  writeFileSync(
    serverConfig,
    `ListenAddress 127.0.0.1:${port}\nHostKey ${key}\nAuthorizedKeysFile ${key}.pub\nStrictModes no\nPidFile none
    UsePAM yes\nSetEnv PATH=${bin} HOME=${home}\n${settings}`,
  );
  writeFileSync(
    config,
    `Host server\nUser ${isOtherUser ? ORDINARY_USER : userInfo().username}\nHostName 127.0.0.1\nPort ${port}\nIdentityFile ${key}\nConnectionAttempts 10\nBatchMode yes
    StrictHostKeyChecking no\nUserKnownHostsFile ${home}/known_hosts\nLogLevel ERROR`,
  );
  const sshd = spawn("/usr/sbin/sshd", ["-D", "-e", "-f", serverConfig], { stdio: ["ignore", "ignore", "pipe"] });
  later(() => sshd.kill());
  // Its first line says that it is listening.
  await once(sshd.stderr, "data");
  let log = "";
  sshd.stderr.on("data", (text) => {
    log += text;
  });
  return { home, port, config, pid: sshd.pid as number, logins: () => log.match(/^Accepted /gm)?.length ?? 0 };
}

export type Sshd = Awaited<ReturnType<typeof startSshd>>;
