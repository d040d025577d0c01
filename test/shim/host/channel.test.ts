import { expect, test } from "vitest";
import { startShim } from "../../support/editor.ts";
import { SHIM } from "../../support/shim-internals.ts";

test("an error while a host's event is handled is logged, with one message, and the editor goes on", async () => {
  const e = await startShim();
  // The event lacks its argument.
  await e.lua(`p1.mic.is_open() for _ = 1, 3 do RPC.emit("mic_closed") end`);
  await e.elapse(10);
  expect(await e.messages()).toEqual([expect.stringMatching(/the host's mic_closed event; see :PlayerOne log$/)]);
  expect(await e.lua(`return table.concat(${SHIM.log})`)).toMatch(/microphone\.lua:\d+.*traceback/);
  expect(await e.tones("p1.play(beep(500))")).toEqual([500]);
});
