// A parser whose work grew with the square of these texts would need minutes for one of them, and the test would end.
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, UserError } from "../../support/host-internals.ts";

const LENGTH = 2 ** 20 - 100;
const TOKENS = [..."\"'\\{}[]=,;:.-#%@<>/ \n\ra1CMT", '\\"', "[[", "[=[", "--", "//", "/*", "```", "nil", "\ufffd"];
const piece = (minLength: number) => fc.string({ unit: fc.constantFrom(...TOKENS), minLength, maxLength: 3 });
const start = fc.constantFrom("", "{", "{ a = ", '{ "a": "', "```", "https://sfxr.me/#");

const FIELDS: Record<string, (text: string) => unknown> = {
  "a sound": (text) => text,
  "a melody": (mml) => ({ mml }),
  "a note": (tone) => ({ tone }),
  "a key": (text) => ({ by_key: { [text]: "blip" } }),
};

test.each(Object.entries(FIELDS))("a megabyte of any repeated piece, as %s, is read or refused", (_, soundOf) => {
  const property = fc.property(start, piece(1), piece(0), (first, repeated, last) => {
    try {
      expect(parse(soundOf(first + repeated.repeat(LENGTH / repeated.length) + last), "sound", () => {})).toBeTruthy();
    } catch (error) {
      expect(error).toBeInstanceOf(UserError);
      expect(error.message.length).toBeLessThan(500);
    }
  });
  const examples: [string, string, string][] = [
    ['{ "a": "', '\\"', ""],
    ["{ a = '", "\\'", "\ufffd"],
    ["```", "\n", "x"],
  ];
  fc.assert(property, { seed: 1, numRuns: 30, examples });
});

test("a quote in a comment opens no string", () => {
  expect(parse("{ /* it's low */ tone: 110 }", "sound", () => {})).toEqual(parse({ tone: 110 }, "sound", () => {}));
});

test("a melody that is too long is refused unread", () => {
  const sound = { mml: " ".repeat(40 * 2 ** 20) };
  expect(() => parse(sound, "sound", () => {})).toThrow("more than 16000000 characters");
});
