// Converts the Markdown pages that the README lists into the text of `:help player-one`.
// A comment `<!-- tags: a b -->` adds tags. `<!-- row tags: x-NAME -->` tags each name in the next table's first column.
import { readFileSync } from "node:fs";
import { marked, type Token, type Tokens } from "marked";
import { hangingIndent, table, tagLines, WIDTH, wrap } from "./layout.ts";

const TITLE = "8-bit sound for Neovim, synthesized as you type";

/** The one page that is not in the help. */
export const FOR_DEVELOPERS = "architecture.md";

const tokensOf = (page: string): Token[] => marked.lexer(readFileSync(`docs/${page}.md`, "utf8"));

/** A heading's anchor, as GitHub generates it. */
const slugOf = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");

export function pagesOfManual(): string[] {
  const [, list] = readFileSync("README.md", "utf8").split("## Manual");
  return [...list.matchAll(/^\| \[.*?\]\(docs\/(\w+)\.md\)/gm)].map(([, page]) => page);
}

/**
 * Maps `page#anchor` to a help tag. A heading gets `player-one-ANCHOR`, or `player-one-PAGE-ANCHOR` if a page, an
 * option or an earlier heading already has that tag.
 */
function tagsOfHeadings(pages: string[]): Map<string, string> {
  const tags = new Map(pages.map((page) => [`${page}#`, `player-one-${page}`]));
  // Many pages end with "Details", so none of them gets that short tag.
  const taken = new Set([...tags.values(), "player-one-options", "player-one-quiet", "player-one-details"]);
  for (const page of pages) {
    for (const token of tokensOf(page)) {
      if (token.type !== "heading" || token.depth === 1) continue;
      const slug = slugOf(token.text);
      const tag = taken.has(`player-one-${slug}`) ? `player-one-${page}-${slug}` : `player-one-${slug}`;
      tags.set(`${page}#${slug}`, tag);
      taken.add(tag);
    }
  }
  return tags;
}

class PageWriter {
  private rowTag?: string;

  constructor(
    private readonly page: string,
    private readonly tags: Map<string, string>,
  ) {}

  lines(): string[] {
    const blocks = tokensOf(this.page).map((token) => this.block(token));
    return blocks.filter((lines) => lines.length > 0).flatMap((lines) => [...lines, ""]);
  }

  private tagOf(href: string): string {
    const [file, anchor = ""] = href.split("#");
    const tag = this.tags.get(`${file.replace(".md", "") || this.page}#${anchor}`);
    if (!tag) throw new Error(`docs/${this.page}.md: the link to ${href} leads nowhere`);
    return tag;
  }

  private text(tokens: Token[] = []): string {
    const pieces = tokens.map((token) => {
      if (token.type === "image") return "";
      if (token.type === "codespan") return `\`${token.text}\``;
      if (token.type !== "link") return "tokens" in token ? this.text(token.tokens) : (token as Tokens.Text).text;
      const label = this.text(token.tokens);
      if (token.href === FOR_DEVELOPERS) return `${label} (docs/${FOR_DEVELOPERS})`;
      if (!token.href.startsWith("http")) return `${label} (|${this.tagOf(token.href)}|)`;
      return label === token.href ? label : `${label} (${token.href})`;
    });
    return pieces.join("");
  }

  private block(token: Token): string[] {
    if (token.type === "heading") return this.heading(token as Tokens.Heading);
    if (token.type === "paragraph") return wrap(this.text(token.tokens), WIDTH);
    if (token.type === "table") return this.table(token as Tokens.Table);
    if (token.type === "list") return this.list(token as Tokens.List);
    if (token.type === "html") return this.comment(token.text);
    if (token.type === "space") return [];
    if (token.type !== "code") throw new Error(`docs/${this.page}.md: the help has no form for a ${token.type}`);
    return [">", ...token.text.split("\n").map((line: string) => `    ${line}`.trimEnd()), "<"];
  }

  private heading({ depth, text }: Tokens.Heading): string[] {
    const tag = `*${this.tagOf(depth === 1 ? "#" : `#${slugOf(text)}`)}*`;
    const title = depth === 1 ? text.toUpperCase() : text;
    const rule = (depth === 1 ? "=" : "-").repeat(WIDTH);
    if (title.length + tag.length < WIDTH) return [rule, title + tag.padStart(WIDTH - title.length)];
    return [rule, tag.padStart(WIDTH), `${title} ~`];
  }

  private list({ items, ordered }: Tokens.List): string[] {
    return items.flatMap((item, i) => hangingIndent(ordered ? `${i + 1}. ` : "- ", this.text(item.tokens)));
  }

  private comment(html: string): string[] {
    this.rowTag = /<!-- row tags: (\S+)/.exec(html)?.[1] ?? this.rowTag;
    const tags = /<!-- tags: (.*) -->/.exec(html)?.[1];
    return tags ? tagLines(tags.split(" ")) : [];
  }

  private table({ header, rows }: Tokens.Table): string[] {
    const cells = (row: Tokens.TableCell[]): string[] => row.map((cell) => this.text(cell.tokens));
    const [top, ...blocks] = table(cells(header), rows.map(cells));
    const { rowTag } = this;
    this.rowTag = undefined;
    if (!rowTag) return [top, ...blocks].flat();
    const pageTags = [...this.tags.values()];
    const tagged = blocks.flatMap((lines, i) => {
      const names = [...rows[i][0].text.matchAll(/`(?::PlayerOne )?([\w.-]+)[^`]*`/g)];
      // An option that has a page of its own, such as `packs`, leaves the tag to that page.
      const tags = names.map(([, name]) => rowTag.replace("NAME", name)).filter((tag) => !pageTags.includes(tag));
      return [...tagLines(tags), ...lines];
    });
    return [...top, ...tagged];
  }
}

export function helpText(): string {
  const pages = pagesOfManual();
  const tags = tagsOfHeadings(pages);
  const contents = pages.map((page) => {
    const { text } = tokensOf(page)[0] as Tokens.Heading;
    return text + `|player-one-${page}|`.padStart(WIDTH - text.length);
  });
  const lines = [
    `*player-one.txt*  ${TITLE}`.padEnd(WIDTH - "*player-one*".length).concat("*player-one*"),
    "",
    ...contents,
    "",
    ...pages.flatMap((page) => new PageWriter(page, tags).lines()),
    " vim:tw=78:ft=help:norl:",
  ];
  // Neovim conceals the `>` and `<` around a code block, so the blank lines next to them would look doubled.
  return `${lines.join("\n")}\n`
    .replaceAll("\n\n>\n", "\n>\n")
    .replaceAll("\n<\n\n", "\n<\n")
    .replaceAll("\n<\n>\n", "\n\n");
}
