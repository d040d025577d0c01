import { expect, test, vi } from "vitest";
import { startShim } from "../../support/editor.ts";
import { installedPacks } from "../../support/host-internals.ts";
import { folderOf } from "../../support/packs.ts";
import { newDesktopUser } from "../../support/remote.ts";

test("an editor and a desktop find the same installed packs", async () => {
  const user = newDesktopUser();
  const names = ["pack-a/a.wav", "pack-b.ZIP", "pack-c.txt", ".pack-d/a.wav", "__MACOSX/a.wav"];
  folderOf(Object.fromEntries(names.map((name) => [`data/nvim/player-one/packs/${name}`, ""])), user.HOME);
  folderOf({ ".openpeon/packs/pack-a.zip": "", ".openpeon/packs/pack-é.1/a.wav": "" }, user.HOME);
  for (const [name, value] of Object.entries(user)) vi.stubEnv(name, value);
  const ofDesktop = [...installedPacks().keys()];
  vi.unstubAllEnvs();
  const e = await startShim({ env: user, setup: "{}" });
  const inEditor = await e.lua(`return vim.fn.getcompletion("PlayerOne load ", "cmdline")`);
  expect(ofDesktop).toEqual(["pack-a", "pack-b", "pack-é.1"]);
  expect(inEditor).toEqual(["chiptune", "crystal", "minimal", ...ofDesktop, "synth", "typewriter"]);
});
