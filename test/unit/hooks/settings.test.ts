import fc from "fast-check";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { withHooks } from "../../support/host-internals.ts";

const COMMAND = `nvim -u "~/.local/state/player-one/hook.lua" +q claude`;
const OURS = { hooks: [{ type: "command", command: COMMAND }] };
const install = (text: string) => withHooks(text, ["Stop", "Notification"], COMMAND);
const uninstall = (text: string) => withHooks(text, [], "");

const gap = fc.constantFrom("", " ", "\n", "\n  ", "\r\n\t", ' // a, "b" }\n', " /* ], */ ");
const listOf = (open: string, items: fc.Arbitrary<string[]>, close: string) =>
  fc
    .tuple(items, fc.infiniteStream(gap))
    .map(([list, gaps]) => open + list.map((item) => gaps.next().value + item + gaps.next().value).join(",") + close);
const group = fc.constantFrom(
  '{"hooks":[{"type":"command","command":"say // done"}]}',
  '{ "matcher": "x", "hooks": [] }',
);
const event = (name: string) => listOf(`"${name}": [`, fc.array(group, { minLength: 1, maxLength: 2 }), "]");
const some = (...items: fc.Arbitrary<string>[]) =>
  fc.tuple(...items).chain((all) => fc.shuffledSubarray(all, { minLength: 1 }));
const hooks = listOf('"hooks": {', some(event("Stop"), event("Notification"), event("PreToolUse")), "}");
const settings = listOf("{", some(hooks, fc.constant('"n": 1.50'), fc.constant('"é": { "hooks": 1 }')), "}\n");

test("installing only adds, does nothing the second time, and is undone to the byte", () => {
  const property = fc.property(settings, (before) => {
    const after = install(before);
    const expected = parse(before);
    expected.hooks ??= {};
    for (const name of ["Stop", "Notification"]) expected.hooks[name] = [...(expected.hooks[name] ?? []), OURS];
    const errors = [];
    expect([parse(after, errors), errors]).toEqual([expected, []]);
    expect([install(after), uninstall(after), uninstall(before)]).toEqual([after, before, before]);
  });
  fc.assert(property, { seed: 29, numRuns: 300 });
});

test("the new lines follow the file's indentation and line ends", () => {
  const laidOut = (value: object) => `${JSON.stringify(value, null, "\t").replaceAll("\n", "\r\n")}\r\n`;
  const before = { model: "a", hooks: { Stop: [{ hooks: [] }] } };
  const after = { model: "a", hooks: { Stop: [{ hooks: [] }, OURS], Notification: [OURS] } };
  expect(install(laidOut(before))).toBe(laidOut(after));
  expect(uninstall(install("{}\n"))).toBe("{}\n");
});

test("a hook of ours that is outdated is replaced, also in a group of the user's", () => {
  const [old, mine] = [{ command: "nvim -u /old/player-one/hook.lua" }, { command: "mine" }];
  const before = JSON.stringify({ hooks: { Stop: [{ hooks: [old, mine] }], Gone: [{ hooks: [old] }] } });
  expect(JSON.parse(install(before))).toEqual({ hooks: { Stop: [{ hooks: [mine] }, OURS], Notification: [OURS] } });
});

test.each([
  ['{\n  "a": 1,\n}', "it is not valid JSON (line 3: property name expected)"],
  ["[]", "expected a JSON object"],
  ['{ "hooks": 1 }', "hooks: expected an object"],
  ['{ "hooks": { "Stop": {} } }', "hooks.Stop: expected a list"],
  ['{ "hooks": {}, "hooks": {} }', "twice"],
])("%j is refused", (text, message) => expect(() => install(text)).toThrow(message));
