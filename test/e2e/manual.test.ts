import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cleanup.ts";
import { startEditor } from "../support/editor.ts";
import { ENGINE } from "../support/host-internals.ts";
import { peak } from "../support/listen.ts";
import { need } from "../support/needs.ts";
import { folderOf, tones } from "../support/packs.ts";
import { sox } from "../support/sox.ts";

const lua = (text: string) => [...text.matchAll(/```lua\n(.*?)```/gs)].map(([, code]) => code);

test.each(["playing", "sounds", "files", "themes", "results", "packs", "mixer", "reference"])(
  "the examples in docs/%s.md run",
  async (page) => {
    const [folder, HOME] = [scratch(), scratch()];
    for (const place of [join(HOME, "packs"), join(folder, "DATA/nvim/player-one/packs")]) {
      folderOf({ "config.json": { defines: { 30: "a.wav" } }, "a.wav": tones([500]) }, join(place, "cherry"));
    }
    const lines = { "PeonAngry4.wav": tones([500]), "PeonYes3.wav": tones([500]) };
    const categories = { "task.error": { sounds: Object.keys(lines).map((file) => ({ file })) } };
    folderOf({ "openpeon.json": { categories }, ...lines }, join(HOME, ".openpeon/packs/peon"));
    folderOf({ "ding.wav": tones([880]) }, HOME);
    const e = await startEditor({ folder, env: { HOME } });
    await e.lua(`p1.render(beep(880, 0.2), "ding.wav")
      local setup = p1.setup
      function p1.setup(options) setup(vim.tbl_extend("keep", options, { output = RECORD })) end`);
    if (page === "files") sox(e.folder, "-n theme.ogg synth 2 sine 220");
    if (page === "playing") need(ENGINE.program);
    const examples = lua(readFileSync(`docs/${page}.md`, "utf8"));
    expect(examples.length).toBeGreaterThan(0);
    for (const code of examples) {
      const from = e.recorded().length;
      await e.listenFor(100, code);
      if (/^(assert\()?(local \w+ = )?p1\.(play|append|music|release)/m.test(code))
        await expect.poll(() => peak(e.recorded(from)), { message: code }).toBeGreaterThan(0.005);
      await e.elapse(600);
      await e.listen("p1.stop()");
    }
    expect(await e.messages()).toEqual([]);
  },
);
