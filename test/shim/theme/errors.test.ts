import { expect, test } from "vitest";
import { type Shim, sharedShim, startShim } from "../../support/editor.ts";

const editor = sharedShim();
const ENTRY = `{ event = "InsertEnter", sound = beep(500) }`;
const CHAIN = `BASE = { ${ENTRY} } function chain(depth) return { extends = depth > 1 and chain(depth - 1) or BASE } end`;
const entering = (e: Shim) => e.tones(() => e.press(["i", "<Esc>"]));

test.each([
  ["7", "theme[2]: expected a table with an event and a sound, got 7"],
  [`{ event = { 7 }, sound = "hit" }`, "theme[2].event: expected a name or a list of names"],
  [`{ signal = true, sound = "hit" }`, "theme[2].signal: expected a name or a list of names"],
  [`{ event = "BufNew", pattern = 7, sound = "hit" }`, "theme[2].pattern: expected a name or a list of names"],
  [`{ event = "BufNew", pattern = "<buffer=99>", sound = "hit" }`, `theme[2].pattern: "<buffer=99>" is not a valid`],
  [`{ event = "BufNew", pattern = { "*.c", "*.{c,h" }, sound = "hit" }`, `pattern: { "*.c", "*.{c,h" } is not a valid`],
  [`{ event = "BufNew", optional = 1, sound = "hit" }`, "theme[2].optional: expected true or false, got 1"],
  [
    `{ event = "BufNew", min_interval = "1s", sound = "hit" }`,
    'min_interval: expected seconds from 0 to 3600, got "1s"',
  ],
  [`{ event = "BufNew", min_interval = -1, sound = "hit" }`, "theme[2].min_interval: expected seconds from 0 to 3600"],
  [`{ event = "BufNew", min_interval = 0/0, sound = "hit" }`, "theme[2].min_interval: expected seconds from 0 to 3600"],
  [`{ sound = "hit" }`, "theme[2]: expected an event or a signal"],
  [`{ event = "BufNew" }`, "theme[2].sound: expected a sound, got nothing"],
  [`{ event = "BufNew", sound = "hit", volum = 1 }`, `theme[2].volum: unknown key, ignored; did you mean "volume"?`],
])("the entry %s gets one message, and the rest plays", async (entry, message) => {
  const e = await editor();
  await e.lua(`p1.setup({ output = RECORD, theme = { ${ENTRY}, ${entry} } })`);
  expect([await entering(e), await e.messages()]).toEqual([[500], [expect.stringContaining(message)]]);
  expect(await e.lua(`return vim.trim(vim.fn.execute("messages"))`)).toBe("");
});

test.each([
  ["theme = { extends = 7 }", "theme.extends: expected a name or a list of entries, got 7"],
  [`theme = { extends = { "nope" } }`, /theme.extends\[1\]: unknown theme "nope"; the themes are chiptune, /],
  ["theme = CYCLE", "theme.extends: the themes extend each other in a cycle"],
  ["theme = chain(200)", "theme.extends: more than 100 themes are joined"],
  ["quiet = { devise = true }", /Unknown option quiet.devise$/],
  ["theme = 7", "theme: expected a name or a table, got 7"],
  ["min_interval = -1", "min_interval: expected a number from 0 to 3600, got -1"],
  ["master_volume = 50", "master_volume: expected 0 to 1, got 50; using 1"],
])("with %s there is one message, and the default theme plays", async (option, message) => {
  const e = await startShim({
    init: `CYCLE = {} CYCLE.extends = CYCLE ${CHAIN}`,
    setup: `{ output = RECORD, ${option} }`,
  });
  const [{ sound }] = await e.sent(() => e.press(["i"]));
  const entries = await e.lua(`return require("player-one.themes.chiptune")`);
  expect(sound).toEqual(entries.find(({ event }) => event === "InsertEnter").sound);
  expect(await e.messages()).toEqual([expect.stringMatching(message)]);
});

test("a theme may extend others 12 deep, and the same one twice", async () => {
  const e = await startShim({
    init: CHAIN,
    setup: `{ output = RECORD, theme = { extends = { chain(12), chain(1) } } }`,
  });
  expect([await entering(e), await e.messages()]).toEqual([[500], []]);
});

test("outside Windows, a file's name may look like a drive's", async () => {
  const e = await editor();
  const [{ sound }] = await e.sent(`p1.play({ file = "c:x.wav" })`);
  expect(sound).toEqual({ file: expect.stringMatching(/^\/.*\/c:x.wav$/) });
});
