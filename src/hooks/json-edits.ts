// Adds and removes items in JSON with comments, and leaves every other character as it is. jsonc-parser's own `modify`
// would reformat the lines around an edit.
import { createScanner, findNodeAtLocation, type JSONPath, type Node, parseTree } from "jsonc-parser/lib/esm/main.js";

const endOf = (node: Node): number => node.offset + node.length;

function nodeAt(text: string, path: JSONPath): Node {
  const root = parseTree(text);
  const node = root && findNodeAtLocation(root, path);
  if (!node) throw new Error(`${path.join(".")} stands in it twice`);
  return node;
}

/** The offset of the whitespace that ends at `offset`. */
const whitespaceBefore = (text: string, offset: number): number => text.slice(0, offset).trimEnd().length;

/** Appends to the list at `path`, or with a `key` to the object there. */
export function addItem(text: string, path: JSONPath, value: unknown, key?: string): string {
  const container = nodeAt(text, path);
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const outer = newline + indent.repeat(path.length);
  const label = key === undefined ? "" : `${JSON.stringify(key)}: `;
  const item = `\n${label}${JSON.stringify(value, null, indent)}`.replaceAll("\n", outer + indent);
  const closer = endOf(container) - 1;
  const at = whitespaceBefore(text, closer);
  const last = container.children?.at(-1);
  if (!last) return text.slice(0, at) + item + outer + text.slice(closer);
  return `${text.slice(0, endOf(last))},${text.slice(endOf(last), at)}${item}${text.slice(at)}`;
}

function commaAfter(text: string, node: Node): number {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(node));
  scanner.scan();
  return scanner.getTokenOffset();
}

const without = (text: string, start: number, end: number): string => text.slice(0, start) + text.slice(end);

export function removeItem(text: string, path: JSONPath): string {
  const container = nodeAt(text, path.slice(0, -1));
  const value = nodeAt(text, path);
  const item = value.parent?.type === "property" ? value.parent : value;
  const items = container.children ?? [];
  const index = items.findIndex(({ offset }) => offset === item.offset);
  // A line comment before the item must keep its line break.
  const followsComment = /\/\/[^\n]*\s*$/.test(
    text.slice(index > 0 ? endOf(items[index - 1]) : container.offset, item.offset),
  );
  const keepsLineBreak = followsComment && !/^[ \t,]*[\r\n]/.test(text.slice(endOf(item)));
  const start = keepsLineBreak ? item.offset : whitespaceBefore(text, item.offset);
  if (items.length === 1) {
    const isEmptied = start === container.offset + 1 && whitespaceBefore(text, endOf(container) - 1) === endOf(item);
    return without(text, start, isEmptied ? endOf(container) - 1 : endOf(item));
  }
  if (index < items.length - 1) {
    const comma = commaAfter(text, item);
    return without(without(text, comma, comma + 1), start, endOf(item));
  }
  const comma = commaAfter(text, items[index - 1]);
  return without(without(text, start, endOf(item)), comma, comma + 1);
}
