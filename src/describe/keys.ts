// Normalizes the key names in a `by_key` table (Neovim's key notation), and lists the names to try for a typed key.

/** The entry for every key that the table does not name. */
export const OTHER_KEYS = "other";
/** Asks for the sound of a random letter that the table names. */
export const ANY_LETTER = "any letter";
/** The most common in English first. */
export const LETTERS = [..."etaoinshrdlucmfwypvbgkjqxz"];

/** Maps each shifted character to the unshifted one on the same key of a US keyboard. */
const SHIFTED = new Map(
  `!1 @2 #3 $4 %5 ^6 &7 *8 (9 )0 _- += {[ }] |\\ :; "' <, >. ?/ ~\``.split(" ").map(([upper, lower]) => [upper, lower]),
);
const ALIASES = new Map([
  [" ", "<space>"],
  ["<lt>", "<"],
  ["<bar>", "|"],
  ["<bslash>", "\\"],
  ["<enter>", "<cr>"],
  ["<return>", "<cr>"],
  ["<backspace>", "<bs>"],
  ["<delete>", "<del>"],
  ["<nl>", "<c-j>"],
  ["<nul>", "<c-space>"],
]);

/** Gives each key one spelling. A single character keeps its case, and a name in `<>` becomes lower case. */
export function normalizeKey(name: string): string {
  const plain = /^<.+>$/.test(name) ? name.toLowerCase() : name;
  return ALIASES.get(plain) ?? plain;
}

function withoutModifiers(name: string): string {
  const [, rest] = /^<(?:\w-)+(.+)>$/.exec(name) ?? [];
  if (rest === undefined) return name;
  return normalizeKey([...rest].length === 1 ? rest : `<${rest}>`);
}

/** The names to try for a typed key, in order: as typed, without modifiers, unshifted, and then `OTHER_KEYS`. */
export function keyLookupOrder(typed: string): string[] {
  const exact = normalizeKey(typed);
  const bare = withoutModifiers(exact);
  return [exact, bare, SHIFTED.get(bare) ?? bare.toLowerCase(), OTHER_KEYS];
}

/** Whether one of these names, from a `by_key` table, stands for the typed key. */
export function namesKey(names: Iterable<string>, typed: string): boolean {
  const order = keyLookupOrder(typed);
  return [...names].some((name) => order.includes(normalizeKey(name)));
}
