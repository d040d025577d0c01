// `player-one ssh` does what ssh does, for an ordinary user of a real sshd.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { later, scratch } from "../support/cleanup.ts";
import { until } from "../support/editor.ts";
import { desktopEnvironment } from "../support/login.ts";
import { CLI } from "../support/remote.ts";
import { freePort, type Sshd, startSshd } from "../support/sshd.ts";

const OURS = [process.execPath, CLI, "--output", "none", "ssh"];
const REFUSING = "DisableForwarding yes";
const NO_SOUND = "player-one: no sound, because the server has refused to forward its socket\n";
const COMMAND = "cat; echo to stderr >&2; exit 7";

/** A server with a banner, and a key whose passphrase stands for any prompt. Each prompt adds a line to `prompts`. */
async function startServer(settings = "") {
  const folder = scratch();
  const [banner, askpass, prompts] = ["banner", "askpass", "prompts"].map((name) => join(folder, name));
  writeFileSync(banner, "Welcome\n");
  const server = await startSshd({
    isOrdinary: true,
    programs: ["cat", "seq"],
    settings: `Banner ${banner}\n${settings}`,
  });
  writeFileSync(join(folder, "key"), readFileSync(join(server.home, "key")), { mode: 0o600 });
  execFileSync("ssh-keygen", ["-q", "-p", "-P", "", "-N", "secret", "-a", "1", "-f", join(folder, "key")]);
  writeFileSync(askpass, `#!/bin/sh\necho "$1" >>${prompts}\necho secret`, { mode: 0o755 });
  const config = readFileSync(server.config, "utf8")
    .replace(/IdentityFile .*/, `IdentityFile ${folder}/key`)
    .replace("BatchMode yes", "")
    .replace("LogLevel ERROR", "");
  writeFileSync(server.config, config);
  const env = { ...process.env, ...desktopEnvironment(), SSH_ASKPASS: askpass, SSH_ASKPASS_REQUIRE: "force" };

  /** Everything that the user and the server see of one command. */
  async function run([program, ...words]: string[], args: string[]) {
    writeFileSync(prompts, "");
    const loginsBefore = server.logins();
    const proc = spawn(program, [...words, "-F", server.config, ...args], { env });
    later(() => proc.kill());
    proc.stdin.on("error", () => {}).end("typed\n");
    const [stdout, stderr, [status]] = await Promise.all([text(proc.stdout), text(proc.stderr), once(proc, "exit")]);
    return { status, stdout, stderr, prompts: readFileSync(prompts, "utf8"), logins: server.logins() - loginsBefore };
  }

  // The first login also prints that it has added the host's key.
  await run(["ssh"], ["server", ":"]);
  return { ...server, env, run };
}

type Server = Awaited<ReturnType<typeof startServer>>;

const option = (setting: string) => ["-o", setting];
const STRICT = option("ExitOnForwardFailure=yes");
const failingForward = ({ port }: Sshd) => ["-R", `127.0.0.1:${port}:127.0.0.1:${port}`];

/** The arguments, and something that ssh itself must print for the case to be what it says. */
const CASES: Record<string, [(server: Sshd) => string[] | Promise<string[]>, string]> = {
  "a command": [() => ["server", COMMAND], "to stderr"],
  "a long output": [() => ["server", "seq 200000"], "199999"],
  "a terminal": [() => ["-tt", "server", "read line; exit 3"], "Connection to 127.0.0.1 closed"],
  "a command with -f and -N among its words": [() => ["server", "echo", "-f", "-N"], "-f -N"],
  "a ProxyCommand that prints a login link": [
    ({ config }) => [
      ...option(`ProxyCommand=sh -c 'echo Open the link >&2; exec ssh -F ${config} -W %h:%p server'`),
      "server",
      COMMAND,
    ],
    "Open the link",
  ],
  "a jump host that refuses the key": [
    () => ["-J", "nobody@server", ...option("NumberOfPasswordPrompts=0"), "server"],
    "Permission denied",
  ],
  "a forwarding of the user's own that fails": [
    (server) => [...failingForward(server), "server", COMMAND],
    "Warning: remote port forwarding failed",
  ],
  "the same with ExitOnForwardFailure": [
    (server) => [...STRICT, ...failingForward(server), "server", "read line; read line; seq 9999999 >/dev/null"],
    "Error: remote port forwarding failed",
  ],
  "one that works with ExitOnForwardFailure": [
    async ({ port }) => [...STRICT, "-L", `${await freePort()}:127.0.0.1:${port}`, "server", COMMAND],
    "to stderr",
  ],
  "and a remote one": [
    async ({ port }) => [...STRICT, "-R", `${await freePort()}:127.0.0.1:${port}`, "server", COMMAND],
    "to stderr",
  ],
  "a closed port": [
    async () => ["-p", String(await freePort()), ...option("ConnectionAttempts=1"), "server"],
    "refused",
  ],
  "an unknown option": [() => [...option("Nonsense=1"), "server"], "Bad configuration option"],
};

test.each(Object.entries(CASES))("the prompts, messages and status are ssh's for %s", async (_, [argsFor, sign]) => {
  const server = await startServer("PasswordAuthentication no\nKbdInteractiveAuthentication no");
  const args = await argsFor(server);
  const plain = await server.run(["ssh"], args);
  expect(plain.stdout + plain.stderr).toContain(sign);
  expect(await server.run(OURS, args)).toEqual(plain);
});

async function startMaster(server: Server, more = "") {
  const path = join(scratch(), "master");
  appendFileSync(server.config, `\nControlMaster auto\nControlPath ${path}\n${more}`);
  const master = spawn("ssh", ["-F", server.config, "-N", "server"], { env: server.env, stdio: "ignore" });
  later(() => master.kill());
  await until(() => existsSync(path) && server.logins() === 2);
}

test("a live master without ControlPersist is used, with no second prompt", async () => {
  const server = await startServer();
  await startMaster(server);
  const ours = await server.run(OURS, ["server", COMMAND]);
  expect([ours, ours.logins]).toEqual([await server.run(["ssh"], ["server", COMMAND]), 0]);
});

test.each(["no", "yes"])("with ExitOnForwardFailure %s, the user's ControlPersist leaves a master", async (strict) => {
  const server = await startServer();
  const path = join(scratch(), "master");
  appendFileSync(
    server.config,
    `\nControlMaster auto\nControlPath ${path}\nControlPersist 20\nExitOnForwardFailure ${strict}`,
  );
  later(() => server.run(["ssh"], ["-O", "exit", "server"]));
  expect(await server.run(OURS, ["server", COMMAND])).toMatchObject({ status: 7, stdout: "typed\n", logins: 1 });
  expect(await server.run(["ssh"], ["server", ":"])).toMatchObject({ status: 0, logins: 0 });
});

describe("a server that refuses forwarding costs one line", () => {
  async function expectOneMoreLine(server: Server, args: string[], line: RegExp | string) {
    const [plain, ours] = [await server.run(["ssh"], args), await server.run(OURS, args)];
    expect([plain.status, ours.stderr]).toEqual([7, expect.stringMatching(line)]);
    expect({ ...ours, stderr: ours.stderr.replace(line, "") }).toEqual(plain);
  }

  test("by default", async () => {
    const line = /Warning: remote port forwarding failed for listen path \/tmp\/player-one-.*\r\n/;
    await expectOneMoreLine(await startServer(REFUSING), ["server", COMMAND], line);
  });

  test("with ExitOnForwardFailure", async () => {
    await expectOneMoreLine(await startServer(REFUSING), [...STRICT, "server", COMMAND], NO_SOUND);
  });

  test("with a live master", async () => {
    const server = await startServer(REFUSING);
    await startMaster(server);
    await expectOneMoreLine(server, ["server", COMMAND], NO_SOUND);
  });
});
