// Reads a sound that was given on a command line, in Neovim or in a shell. The text is never run as code.

const IS_LINK = /:\/\/|sfxr\.me/;
const HAS_EXTENSION = /\.[a-z]\w+$/i;
/** A slash, or a start as in `./x` and `~/x`, outside a table. */
const IS_PATH = /^[~.]|^[^{[#]*[/\\]/;

/**
 * It is a file if it looks like one and no sound has that name. A plain word is a name, even if such a file exists.
 * `names` lists the saved sounds, so it is called only where it decides.
 */
export function soundOfArgument(text: string, names: () => string[]): string | { file: string } {
  const looksLikeFile = !IS_LINK.test(text) && (HAS_EXTENSION.test(text) || IS_PATH.test(text));
  return looksLikeFile && !names().includes(text) ? { file: text } : text;
}
