// Parses text that holds JSON, a JavaScript object literal or a Lua table, and strips any source code around it.
import JSON5 from "json5";
import { errorMessage, show, UserError } from "../base/errors.ts";

const CLOSED_STRING = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/.source;
/** One that is not closed ends with its line. Otherwise each quote in it would start another search to there. */
const STRING = /"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?/.source;
const JS_COMMENT = "//[^\\n]*|/\\*[^]*?(?:\\*/|$)";
/** Such as `[[text]]` or `[=[text]=]`. */
const LONG_STRING = [0, 1, 2].map((level) => `\\[={${level}}\\[[^]*?(?:\\]={${level}}\\]|$)`).join("|");
const LUA_COMMENT = `--(?:${LONG_STRING}|[^\\n]*)`;
const BRACKETED_KEY = `\\[\\s*(?:${CLOSED_STRING})\\s*\\]`;
/** Captures the table's first key, or its closing brace. A list has neither. */
const TABLE_START = `\\{(?=\\s*(?:${LUA_COMMENT}\\s*)*(\\w+\\s*=|${BRACKETED_KEY}|\\})?)`;
const LUA_TOKEN = new RegExp(
  [LONG_STRING, BRACKETED_KEY, STRING, LUA_COMMENT, TABLE_START, "[}=;]", "\\bnil\\b"].join("|"),
  "g",
);

/** The line breaks follow the string, so that later errors keep their lines. Lua drops a break at the start. */
function quoteLongString(token: string): string {
  const [, , text] = /^\[(=*)\[\n?(.*)\]\1\]$/s.exec(token) ?? [];
  return text === undefined ? '"' : JSON.stringify(text) + token.replace(/[^\n]/g, "");
}

/** Rewrites a Lua table constructor as JSON5, keeping its layout for error positions. The Lua is never run. */
function luaToJson(text: string): string {
  const closers: string[] = [];
  return text.replace(LUA_TOKEN, (token: string, keyed?: string) => {
    if (token === "{") {
      closers.push(keyed ? "}" : "]");
      return keyed ? "{" : "[";
    }
    if (token === "}") return closers.pop() ?? token;
    if (token === "=") return ":";
    if (token === ";") return ",";
    if (token === "nil") return "null";
    if (/^\[=*\[/.test(token)) return quoteLongString(token);
    if (token.startsWith("[")) return ` ${token.slice(1, -1)} `;
    return token.startsWith("--") ? token.replace(/[^\n]/g, " ") : token;
  });
}

export function isLua(text: string): boolean {
  // In JSON, `[[` opens a list of lists, and never follows `=` or `{`.
  const longString = `(?<=[={,]\\s{0,80})(?:${LONG_STRING})`;
  const code = text.replace(new RegExp(`${STRING}|${longString}|${JS_COMMENT}|${LUA_COMMENT}`, "g"), '""');
  if (code.includes(":")) return false;
  const hasAssignmentOrListItem = /=|^\{\s*([-{".\d]|nil\b)/.test(code);
  const holdsOnlyOneString = /^\{\s*""\s*(\}?$)/.test(code);
  return hasAssignmentOrListItem && !holdsOnlyOneString;
}

export function parseLiteral(text: string, path: string): unknown {
  const lua = isLua(text);
  try {
    return JSON5.parse(lua ? luaToJson(text) : text);
  } catch (error) {
    const cause = errorMessage(error)
      .replace(/^JSON5: /, "")
      .replace(/at (\d+):(\d+)$/, "at line $1, column $2");
    throw new UserError(path, `broken ${lua ? "Lua table" : "JSON"}: ${cause}`);
  }
}

/**
 * An error message if a string in the literal has an undecodable character.
 * Such characters in comments are harmless.
 */
export function encodingError(text: string): string | undefined {
  if (!text.includes("\ufffd")) return undefined;
  for (const [token] of text.matchAll(new RegExp(`${STRING}|${JS_COMMENT}|--.*`, "g"))) {
    if (!/^["'].*\ufffd/s.test(token)) continue;
    return `the text ${show(token.slice(1, -1))} is in neither UTF-8 nor UTF-16; save the file as UTF-8`;
  }
  return undefined;
}

/** Parses a JSON file that may have been edited by hand. */
export function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // The lenient parser is far slower, but accepts what people type and reports the position of an error.
    return parseLiteral(unwrapLiteral(text.trim()), path);
  }
}

/** Strips the source code around a literal: a code fence, comments, `const coin =` or `return`, a final `;` or `,`. */
export function unwrapLiteral(text: string): string {
  const bare = text
    .replace(/\r\n?/g, "\n")
    .replace(/^```\w*[ \t]*\n(.*)\n```$/s, "$1")
    .trim()
    .replace(/^(?:(?:\/\/|--)[^\n]*\n\s*)+/, "")
    .replace(/^(?:[A-Za-z_$][^={\n]{0,120}=|return|export default)\s*(?=[{[])/, "");
  return /^[{[]/.test(bare) ? bare.replace(/(?<=[}\]])\s?[;,]$/, "") : bare;
}
