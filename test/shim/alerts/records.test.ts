// The file in which each editor tells hooks about itself.
import { readdirSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { decode } from "@msgpack/msgpack";
import { expect, test } from "vitest";
import { scratch } from "../../support/cleanup.ts";
import { startShim } from "../../support/editor.ts";
import { folderOf } from "../../support/packs.ts";

const MACHINE = hostname().replace(/[^A-Za-z0-9]/g, "");
const DAY_SECONDS = 24 * 3600;

async function open(state = scratch(), env = {}) {
  const e = await startShim({ env: { XDG_STATE_HOME: state, ...env }, setup: "{}" });
  await e.elapse(10);
  return { ...e, record: join(state, `player-one/editors/${MACHINE}-${e.proc.pid}.msgpack`) };
}

test("a new editor removes the records of dead editors, and another machine's after a month", async () => {
  const state = scratch();
  const [alive, dead] = [await open(state), await open(state)];
  await dead.quit();
  const folder = folderOf({ "other-1.msgpack": "", "other-2.msgpack": "" }, join(state, "player-one/editors"));
  for (const [file, days] of [
    [alive.record, 40],
    [join(folder, "other-1.msgpack"), 20],
    [join(folder, "other-2.msgpack"), 40],
  ] as const) {
    utimesSync(file, 0, Date.now() / 1000 - days * DAY_SECONDS);
  }
  const latest = await open(state);
  const left = readdirSync(folder).map((name) => join(folder, name));
  expect(left.sort()).toEqual([alive.record, latest.record, join(folder, "other-1.msgpack")].sort());
});

test("it follows the current file, comes back if it is removed, and has no address after the exit", async () => {
  const e = await open();
  const read = () => decode(readFileSync(e.record));
  const elsewhere = scratch();
  await e.perform(`vim.cmd("silent edit ${elsewhere}/a.txt") vim.cmd("doautocmd CursorHold")`);
  expect(read()).toMatchObject({ folders: [e.folder, elsewhere], server: await e.lua("return vim.v.servername") });
  await e.perform(`vim.bo.buftype = "nofile" vim.cmd("doautocmd CursorHold")`);
  rmSync(e.record);
  await e.perform(`vim.cmd("doautocmd FocusLost")`);
  expect(read().folders).toEqual([e.folder]);
  await e.quit();
  expect(read().server).toBeUndefined();
});

test("under sudo, nothing is written to a home that is someone else's", async () => {
  const state = scratch();
  const env = { XDG_STATE_HOME: state, SUDO_USER: "someone" };
  const init = `(vim.uv or vim.loop).getuid = function() return 54321 end`;
  await (await startShim({ env, init: `;${init}`, setup: "{}" })).elapse(10);
  expect(readdirSync(state)).not.toContain("player-one");
  const own = await open(state, { ...env, HOME: scratch() });
  expect(decode(readFileSync(own.record)).is_enabled).toBe(true);
});
