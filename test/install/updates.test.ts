import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { type Editor, sleep, startEditor } from "../support/editor.ts";
import { heard } from "../support/listen.ts";
import { needSpeaker } from "../support/needs.ts";
import { startServer } from "../support/sound-server.ts";
import {
  addPackage,
  edit,
  expectSound,
  HOME,
  health,
  hostName,
  installOnce,
  LONG,
  nameHost,
  raiseProtocol,
  recordedSound,
  sh,
  stock,
} from "./plugin.ts";

const install = installOnce();
const BUILDING = expect.stringContaining("building");
const BUILT = expect.stringContaining("is built");
const OUT_OF_REACH = expect.stringContaining("the npm registry is out of reach");

/** Runs the build without blocking this process, which may be its registry. */
function build(root: string, env = {}) {
  const options = { cwd: root, env: { ...process.env, ...env }, stdio: "ignore", detached: true } as const;
  const child = spawn("node", ["scripts/build.mjs", "--if-stale"], options);
  return { child, code: once(child, "exit").then(([code]) => code) };
}

async function crash(e: Editor): Promise<void> {
  const { pid } = await e.status();
  process.kill(pid, "SIGKILL");
  await expect.poll(async () => (await e.status()).pid ?? pid).not.toBe(pid);
}

async function quit(e: Editor): Promise<void> {
  await e.press([":qa!<CR>"]);
  await e.exited;
}

test("an update builds while the last host plays, and takes over at a restart", async () => {
  const root = install();
  let open = () => {};
  const gate = new Promise<void>((resolve) => {
    open = resolve;
  });
  const { env } = await addPackage(root, (send) => gate.then(send));
  edit(root, "src/rpc/handlers/system.ts", (text) =>
    text.replace(/\bnode: .*,/, "node: name,").replace(/^/, `import { name } from "novelty";`),
  );
  const e = await startEditor({ root, env });
  await expectSound(e);
  await expect.poll(e.messages).toEqual([BUILDING]);
  open();
  await expect.poll(e.messages, LONG).toEqual([BUILDING, BUILT]);
  await expectSound(e, recordedSound());
  expect([await hostName(e), stock(root)]).toEqual([process.versions.node, { hosts: 2, packages: 2 }]);
  await e.nvim.command("PlayerOne restart");
  await expectSound(e);
  expect(await hostName(e)).toBe("novelty");
  await expect.poll(() => stock(root)).toEqual({ hosts: 1, packages: 1 });
  expect(sh("git status --short", root)).not.toContain("??");
}, 200000);

test("an open editor keeps its host and its Lua, which are cleared away once it has gone", async () => {
  const root = install();
  const old = await startEditor({ root });
  await expectSound(old);
  for (const name of ["second", "third"]) {
    nameHost(root, name);
    raiseProtocol(root);
    sh("node scripts/build.mjs --if-stale", root);
  }
  edit(root, "lua/player-one/ui/status.lua", (text) => text.replace("♪ %d%%", "updated"));
  edit(root, "lua/player-one/ui/commands.lua", (text) => text.replaceAll("player-one.ui.log", "player-one.ui.moved"));
  sh("git mv lua/player-one/ui/log.lua lua/player-one/ui/moved.lua", root);
  const fresh = await startEditor({ root });
  expect([await hostName(fresh), await fresh.lua("return p1.statusline()")]).toEqual(["third", "updated"]);
  expect(stock(root).hosts).toBe(2);

  for (const upset of [() => crash(old), () => old.nvim.command("PlayerOne restart")]) {
    await upset();
    await expectSound(old, recordedSound());
    expect(await hostName(old)).toBe(process.versions.node);
  }
  await old.nvim.command("PlayerOne log");
  expect([await old.lua("return p1.statusline()"), await old.messages()]).toEqual([expect.stringContaining("♪"), []]);
  expect(await health(old)).toContain("keeps its host until you restart Neovim");
  await old.nvim.command("PlayerOne build");
  await expect.poll(old.messages).toEqual([BUILDING, expect.stringContaining("restart Neovim")]);
  await expectSound(old);

  await quit(fresh);
  old.proc.kill("SIGKILL");
  await old.exited;
  await expectSound(await startEditor({ root }));
  await expect.poll(() => stock(root)).toEqual({ hosts: 1, packages: 1 });
});

test.each(["miniaudio", "speaker"])(
  "%s and its files are untouched by an update of the packages, and the new host has it too",
  async (output) => {
    if (output === "speaker") needSpeaker();
    const root = install();
    const server = await startServer();
    const ear = await server.record();
    const start = () => startEditor({ root, env: server.env, setup: `{ theme = {}, output = "${output}" }` });
    const plays = async (e: Editor) => heard(await ear.listen(() => e.lua("p1.play_async(beep(500, 0.3))")), [500]);
    const old = await start();
    const addons = () => sh(`find . -name "*.node" -printf "%p %i %C@\\n"`, root).split("\n");
    const before = addons();
    const { env } = await addPackage(root, (send) => send());
    // With no compiler, the compiled addon has to be taken over.
    expect(await build(root, { ...env, CC: "false", CXX: "false" }).code).toBe(0);
    expect(addons()).toEqual(expect.arrayContaining(before));
    await crash(old);
    expect(await plays(old)).toEqual([500]);
    await quit(old);
    const fresh = await start();
    await expect.poll(() => stock(root)).toEqual({ hosts: 1, packages: 1 });
    await crash(fresh);
    expect([await plays(fresh), await fresh.messages()]).toEqual([[500], []]);
  },
  200000,
);

test.each([
  ["does not compile", "export const = ;", "src/rpc/main.ts: "],
  ["does not start", `throw new Error("no");`, "the new host does not start"],
])("sound goes on after an update that %s", async (_, line, cause) => {
  const root = install();
  appendFileSync(join(root, "src/rpc/main.ts"), line);
  const e = await startEditor({ root });
  await expect.poll(e.messages).toEqual([BUILDING, expect.stringContaining(cause)]);
  await crash(e);
  await expectSound(e, recordedSound());
  expect(await health(e)).toContain("The last good host is in use");
  expect([(await e.messages()).length, stock(root)]).toEqual([2, { hosts: 1, packages: 1 }]);
});

test("a build that is killed while it fetches spoils nothing, and leaves nothing after the next", async () => {
  const root = install();
  let answers = false;
  const { env, requests } = await addPackage(root, (send) => answers && send());
  nameHost(root, "new");
  const { child, code } = build(root, env);
  await expect.poll(() => requests.length, LONG).toBeGreaterThan(0);
  process.kill(-child.pid, "SIGKILL");
  await code;
  answers = true;
  const e = await startEditor({ root, env });
  await expectSound(e);
  await expect.poll(e.messages, LONG).toEqual([BUILDING, BUILT]);
  await e.nvim.command("PlayerOne restart");
  expect(await hostName(e)).toBe("new");
  await expect.poll(() => stock(root)).toEqual({ hosts: 1, packages: 1 });
}, 200000);

test("editors that start during a run of builds all get a whole host", async () => {
  const root = install();
  const sound = recordedSound();
  for (let round = 0; round < 3; round++) {
    nameHost(root, `round ${round}`);
    const codes = [build(root).code, build(root).code];
    const editors = await Promise.all([0, 250, 500].map((ms) => sleep(ms).then(() => startEditor({ root }))));
    expect(await Promise.all(codes)).toEqual([0, 0]);
    for (const e of editors) {
      await expectSound(e, sound);
      expect((await e.messages()).join()).not.toContain("failed");
      await quit(e);
    }
  }
});

test.each([
  ["refuses", "refuses", "dependencies"],
  ["refuses an optional package", "refuses", "optionalDependencies"],
  ["never answers", () => {}, "dependencies"],
] as const)("with a registry that %s, each editor says so once, and sounds", async (_, manner, kind) => {
  const root = install();
  const { env, close } = await addPackage(root, manner, kind);
  nameHost(root, "new");
  const editors = await Promise.all([1, 2].map(() => startEditor({ root, env })));
  for (const e of editors) await expectSound(e);
  for (const e of editors) await expect.poll(e.messages).toEqual([BUILDING, OUT_OF_REACH]);
  close();
  for (const e of editors) {
    await expect.poll(() => e.lua(`return require("player-one.host.build").is_running()`), LONG).toBe(false);
    await crash(e);
    await expectSound(e);
    expect([await hostName(e), await e.messages()]).toEqual([process.versions.node, [BUILDING, OUT_OF_REACH]]);
  }
  expect(stock(root)).toEqual({ hosts: 1, packages: 1 });
});

test("lazy.nvim's build step does not wait for a registry that never answers", async () => {
  const root = install();
  const { env, close } = await addPackage(root, () => {});
  const e = await startEditor({ root, env, setup: false });
  expect(await e.lua(`return { pcall(dofile, ...) }`, join(root, "build.lua"))).toEqual([false, OUT_OF_REACH]);
  close();
  await expect.poll(() => existsSync(join(root, HOME, ".build-lock")), LONG).toBe(false);
});

test.each([
  ["takes 20 s over a package", (url: string) => (url.includes("novelty") ? 20000 : 3000), [BUILDING, BUILT]],
  ["is silent for 15 s at a time", () => 15000, [BUILDING, OUT_OF_REACH, BUILT]],
])(
  "a registry that %s is not cut off",
  async (_, delay, messages) => {
    const root = install();
    const { env } = await addPackage(root, (send, { req }) => setTimeout(send, delay(req.url)));
    raiseProtocol(root);
    const e = await startEditor({ root, env, ready: false });
    await expect.poll(e.messages, LONG).toContainEqual(BUILT);
    await expectSound(e);
    expect(await e.messages()).toEqual(messages);
  },
  200000,
);

test("an update that would lose an addon is refused", async () => {
  needSpeaker();
  const root = install();
  const { env } = await addPackage(root, (send) => send());
  edit(root, "package-lock.json", (text) => {
    const lock = JSON.parse(text);
    lock.packages["node_modules/speaker"].integrity = `sha512-${Buffer.alloc(64).toString("base64")}`;
    return JSON.stringify(lock);
  });
  const e = await startEditor({ root, env });
  await expect.poll(e.messages, LONG).toEqual([BUILDING, expect.stringContaining("which the working host has")]);
  await expectSound(e);
}, 200000);

test("one message says that the last good host cannot serve the new shim", async () => {
  const root = install();
  raiseProtocol(root);
  const { env } = await addPackage(root, "refuses");
  const e = await startEditor({ root, env, ready: false });
  const messages = [expect.stringContaining("cannot serve this version"), OUT_OF_REACH];
  await expect.poll(e.messages).toEqual(messages);
  expect(await e.lua("return { p1.status() }")).toEqual([false, OUT_OF_REACH]);
  expect(await health(e)).toContain("There is no host for this version");
  expect(await e.messages()).toEqual(messages);
});

test.each([
  ["the lock file", (root: string) => appendFileSync(join(root, "package-lock.json"), "\n")],
  ["the build script", (root: string) => appendFileSync(join(root, "scripts/build.mjs"), "\n")],
  ["a part of the build script", (root: string) => appendFileSync(join(root, "scripts/build/bundle.mjs"), "\n")],
  ["a deleted source", (root: string) => rmSync(join(root, "src/base/spare.ts"))],
  ["a renamed source", (root: string) => sh("mv src/base/spare.ts src/base/spare2.ts", root)],
])(
  "a change of only %s is built, once",
  async (_, change) => {
    const root = install();
    writeFileSync(join(root, "src/base/spare.ts"), "");
    sh("node scripts/build.mjs --if-stale", root);
    change(root);
    await expect.poll((await startEditor({ root })).messages, LONG).toEqual([BUILDING, BUILT]);
    const next = await startEditor({ root });
    expect([await health(next), await next.messages()]).toEqual([expect.stringContaining("The host is built"), []]);
  },
  200000,
);

test("sources that were only touched are not built, and are compared only once", async () => {
  const [root, bin] = [install(), scratch()];
  const runs = join(bin, "runs");
  writeFileSync(join(bin, "node"), `#!/bin/sh\necho "$*" >>"${runs}"\nexec ${process.execPath} "$@"`, { mode: 0o755 });
  sh("find src -exec touch {} +", root);
  for (const _ of [1, 2]) {
    const e = await startEditor({ root, env: { PATH: `${bin}:${process.env.PATH}` } });
    expect([await health(e), await e.messages()]).toEqual([expect.stringContaining("The host is built"), []]);
  }
  expect(readFileSync(runs, "utf8").match(/build\.mjs/g)).toHaveLength(1);
});

test("a tarball holds one host, and neither packages nor the build's records", async () => {
  const root = install();
  await startEditor({ root });
  const [{ files }] = JSON.parse(sh("npm pack --dry-run --json", root));
  const paths: string[] = files.map(({ path }) => path);
  expect(paths.filter((path) => /node_modules|\.build-|host\.js$/.test(path))).toEqual([
    expect.stringMatching(/host\.js$/),
  ]);
});
