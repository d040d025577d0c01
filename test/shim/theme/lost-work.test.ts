// Nothing that a user has made is lost by `keep` or `forget`.
import {
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../../support/cleanup.ts";
import { type Shim, startShim, until } from "../../support/editor.ts";
import { folderOf } from "../../support/packs.ts";
import { halve, profileFor } from "../../support/profile.ts";

const keptIn = (file: string) => (existsSync(file) ? JSON.parse(readFileSync(file, "utf8")).changes : []);
const run = (e: Shim, ...commands: string[]) =>
  e.perform(commands.map((command) => `vim.cmd([[PlayerOne ${command}]])`).join(" "));
const lastMessage = async (e: Shim) => (await e.messages()).at(-1);

function profileWith(changes: object[]) {
  const profile = profileFor(startShim);
  folderOf({ "kept.json": { format: "player-one-kept", version: 1, changes } }, dirname(profile.file));
  return profile;
}

const sound = (tone: number, theme = "minimal") => ({
  ...{ kind: "sound", theme, name: "attention" },
  ...{ value: { tone }, configured: "minimal" },
});
const volume = (value: number) => ({ kind: "volume", value, configured: 0.5 });
const MINIMAL = `theme = "minimal"`;
const attention = (e: Shim) => e.tones(`p1.emit("attention")`);

describe("a kept theme that cannot be loaded", () => {
  test("stays through a keep, and plays again when it is back", async () => {
    const disk = folderOf({ "mine.lua": `return { { signal = "attention", sound = beep(1234) } }` });
    const { start } = profileFor(startShim);
    await run(await start(), `load ${disk}/mine.lua`, "keep");
    renameSync(disk, `${disk}-away`);
    const e = await start();
    expect(await e.messages()).toEqual([expect.stringMatching(/the kept theme: .*mine\.lua.*It stays kept/)]);
    await run(e, "volume 0.4", "disable", "enable", "keep");
    renameSync(`${disk}-away`, disk);
    expect(await (await start()).sent(`p1.emit("attention")`)).toMatchObject([{ sound: { tone: 1234 }, gain: 0.4 }]);
  });

  test("stays if it is the host that refuses it", async () => {
    const theme = { kind: "theme", value: folderOf({ "config.json": {} }), configured: "low" };
    const { start, file } = profileWith([theme]);
    const e = await start();
    await run(e, "volume 0.4", "keep");
    expect((await e.messages())[0]).toContain("the kept theme");
    expect(keptIn(file)).toEqual([theme, volume(0.4)]);
  });

  test("goes when the user loads and keeps the configured one", async () => {
    const { start, file } = profileWith([{ kind: "theme", value: "~/gone.zip", configured: "low" }]);
    await run(await start(), "load low", "keep");
    expect(keptIn(file)).toEqual([]);
  });
});

describe("unforget", () => {
  test("brings back what forget has removed, also in a later editor and after a second forget", async () => {
    const changes = [sound(700, "crystal"), sound(900), volume(0.8)];
    const { start, file } = profileWith(changes);
    const first = await start(MINIMAL);
    await run(first, "forget");
    expect([await lastMessage(first), keptIn(file)]).toEqual([expect.stringContaining(":PlayerOne unforget"), []]);
    await run(first, "forget");
    const later = await start(MINIMAL);
    await run(later, "unforget");
    expect([keptIn(file), await attention(later), await later.lua("return p1.volume()")]).toEqual([
      changes,
      [900],
      0.8,
    ]);
    await run(later, "unforget");
    expect(await lastMessage(later)).toBe("player-one: nothing has been forgotten");
  });

  test("goes back through several, and includes changes that were never kept", async () => {
    const { start, file } = profileWith([sound(900)]);
    const e = await start(MINIMAL);
    await run(e, "forget", "volume 0.3", "forget", "unforget");
    expect(keptIn(file)).toEqual([volume(0.3)]);
    await run(e, "unforget");
    expect(keptIn(file)).toEqual([sound(900), volume(0.3)]);
  });

  test("brings back a sound that was reset in the mixer and then kept", async () => {
    const { start, file } = profileWith([sound(900)]);
    const e = await start(MINIMAL);
    await e.press([":PlayerOne mixer attention<CR>", "r", "K", "q"]);
    expect(keptIn(file)).toEqual([]);
    await run(e, "unforget");
    expect(await attention(e)).toEqual([900]);
  });

  test("does not lose a sound that it replaces", async () => {
    const { start, file } = profileWith([sound(900)]);
    const e = await start(MINIMAL);
    await run(e, "forget");
    writeFileSync(file, JSON.stringify({ format: "player-one-kept", version: 1, changes: [sound(1100)] }));
    await run(e, "unforget");
    expect(await attention(e)).toEqual([900]);
    await run(e, "unforget");
    expect(await attention(e)).toEqual([1100]);
  });
});

test("changes that were kept for a table are reported once when it has moved to a file", async () => {
  const { start } = profileFor(startShim);
  const TABLE = `theme = { extends = "low" }`;
  await (await start(TABLE)).press([...halve("results"), ":PlayerOne keep<CR>"]);
  expect(await (await start(TABLE)).messages()).toEqual([]);
  const moved = await start();
  expect(await moved.messages()).toEqual([expect.stringContaining("kept for a theme table no longer apply")]);
  expect(await moved.health()).toMatch(/WARNING:? user: results = 0.5: ignored.*"theme":"user" with "theme":"low"/);
  expect(await (await start()).messages()).toEqual([]);
});

test("an editor whose disk stalls until its lock is broken gets an error, and its next keep has both changes", async () => {
  const { start, file } = profileFor(startShim);
  const [slow, other] = [await start(), await start()];
  const [stalled, resume] = [join(scratch(), "stalled"), join(scratch(), "resume")];
  await other.press(halve("undo"));
  await slow.lua(`local uv = vim.uv or vim.loop
    local fsync = uv.fs_fsync
    function uv.fs_fsync(draft)
      uv.fs_fsync = fsync
      uv.fs_utime([[${file}.lock]], 1, 1)
      io.open([[${stalled}]], "w"):close()
      repeat uv.sleep(5) until uv.fs_stat([[${resume}]])
      return fsync(draft)
    end`);
  const keeping = run(slow, "volume 0.8", "keep");
  await until(() => existsSync(stalled));
  await run(other, "keep");
  writeFileSync(resume, "");
  await keeping;
  expect([await lastMessage(slow), keptIn(file).length]).toEqual([expect.stringContaining("try again"), 1]);
  await run(slow, "keep");
  expect([keptIn(file).map(({ kind }) => kind), readdirSync(dirname(file))]).toEqual([
    ["level", "volume"],
    ["kept.json"],
  ]);
});

test("keep waits for a file that Windows says is in use, and leaves a private file private", async () => {
  const { start, file } = profileWith([]);
  chmodSync(file, 0o600);
  const e = await start();
  await e.lua(`local uv, refusals = vim.uv or vim.loop, 3
    local rename = uv.fs_rename
    function uv.fs_rename(...)
      refusals = refusals - 1
      if refusals >= 0 then return nil, "in use", ({ "EPERM", "EACCES", "EBUSY" })[refusals + 1] end
      return rename(...)
    end`);
  await run(e, "volume 0.8", "keep");
  expect([keptIn(file), statSync(file).mode & 0o777]).toEqual([[volume(0.8)], 0o600]);
});

test("an editor that has missed another's keep forgets that value, and not its own older one", async () => {
  const { start, file } = profileWith([volume(0.3)]);
  const [stale, other] = [await start(), await start()];
  await run(other, "volume 0.8", "keep");
  await run(stale, "forget", "unforget");
  expect(keptIn(file)).toEqual([volume(0.8)]);
});

test("a sound that is off, and one that is a name, are kept as they are", async () => {
  const off = { kind: "level", theme: "minimal", name: "undo", value: false };
  const changes = [off, { ...sound(0), value: "laser" }];
  const { start, file } = profileWith(changes);
  const e = await start(MINIMAL);
  expect((await e.sent(`p1.emit("undo") p1.emit("attention")`)).map(({ sound }) => sound)).toEqual(["laser"]);
  await run(e, "keep");
  expect(keptIn(file)).toEqual(changes);
});

test("a link to the user's dotfiles stays a link when everything is forgotten", async () => {
  const { start, file } = profileWith([volume(0.3)]);
  const real = join(scratch(), "kept.json");
  renameSync(file, real);
  symlinkSync(real, file);
  await run(await start(), "forget");
  expect([lstatSync(file).isSymbolicLink(), existsSync(real), keptIn(real)]).toEqual([true, true, []]);
});

describe.each(["keep", "forget", "unforget"])("%s gives an error, and changes nothing,", (command) => {
  test.each([
    ["on a full disk", "(vim.uv or vim.loop).fs_write = function() return 1 end", "the disk may be full"],
    ["while another editor holds the lock", `vim.fn.mkdir(FILE .. ".lock/1.tmp", "p")`, "another editor is writing it"],
  ])("%s", async (_, obstacle, cause) => {
    const { start, file } = profileWith([sound(900)]);
    const e = await start(MINIMAL);
    await run(e, "forget", "volume 0.3", "keep", "volume 0.8");
    const before = readdirSync(dirname(file), { recursive: true });
    await e.lua(`FILE = [[${file}]]; ${obstacle}
      -- The lock must not grow old on a busy machine.
      local now = os.time() os.time = function() return now end
      vim.notify = function(text, level) table.insert(MESSAGES, { text, level == vim.log.levels.ERROR }) end`);
    await run(e, command);
    const files = readdirSync(dirname(file), { recursive: true }).filter((name) => !name.includes(".lock"));
    expect([await lastMessage(e), keptIn(file)]).toEqual([[expect.stringContaining(cause), true], [volume(0.3)]]);
    expect(files).toEqual(before);
  });
});

test("health calls no level an orphan if its theme is installed or joined", async () => {
  const level = (theme: string) => ({ kind: "level", theme, name: "undo", value: 0.5 });
  const health = await (await profileWith(["mid", "mid+high", "gone"].map(level)).start()).health();
  expect([...health.matchAll(/WARNING:? (\S+): undo/g)].map(([, theme]) => theme)).toEqual(["gone"]);
});

test("a second setup discards a level that was not kept", async () => {
  const e = await profileFor(startShim).start();
  await e.press(halve("results"));
  await e.perform(`p1.setup({ output = RECORD, theme = "low" })`);
  expect(await e.sent(`p1.emit("attention")`)).toMatchObject([{ gain: 0.5 }]);
});

test("the default theme is kept by its real name, so a new default does not replace it", async () => {
  const { start, file } = profileFor(startShim);
  await run(await start(), "load default mid", "keep");
  expect(keptIn(file)).toMatchObject([{ kind: "theme", value: "chiptune mid" }]);
});
