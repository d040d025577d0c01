// Adds our hooks to the text of an agent's settings, or removes them. The three agents share one layout:
// `{ "hooks": { EVENT: [{ "hooks": [{ "type": "command", "command": ... }] }] } }`.
import { type JSONPath, type ParseError, parse, printParseErrorCode } from "jsonc-parser/lib/esm/main.js";
import { isTable } from "../describe/fields.ts";
import { isHookCommand } from "./command.ts";
import { addItem, removeItem } from "./json-edits.ts";

type Hooks = Record<string, { hooks?: { command?: unknown }[] }[]>;

/** Throws unless the text has that layout. */
function hooksIn(text: string): Hooks | undefined {
  const errors: ParseError[] = [];
  const settings = parse(text, errors);
  if (errors.length > 0) {
    const line = text.slice(0, errors[0].offset).split("\n").length;
    const cause = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, " $&");
    throw new Error(`it is not valid JSON (line ${line}: ${cause.toLowerCase()})`);
  }
  if (!isTable(settings)) throw new Error("expected a JSON object");
  if (settings.hooks !== undefined && !isTable(settings.hooks)) throw new Error("hooks: expected an object");
  return settings.hooks as Hooks | undefined;
}

function ourHooksIn(text: string): { event: string; path: JSONPath; command: unknown }[] {
  const listOf = <T>(value: T[] | undefined): T[] => (Array.isArray(value) ? value : []);
  return Object.entries(hooksIn(text) ?? {}).flatMap(([event, groups]) =>
    listOf(groups).flatMap((group, i) =>
      listOf(group?.hooks)
        .map((hook, j) => ({ event, path: ["hooks", event, i, "hooks", j], command: hook?.command }))
        .filter(({ command }) => isHookCommand(command)),
    ),
  );
}

/** Also removes the group, the event and `hooks`, as far as the hook was all that they held. */
function removeHook(text: string, path: JSONPath): string {
  const hooks = hooksIn(text) ?? {};
  const [, event, group] = path as [string, string, number];
  if (hooks[event][group].hooks?.length !== 1) return removeItem(text, path);
  if (hooks[event].length > 1) return removeItem(text, ["hooks", event, group]);
  return removeItem(text, Object.keys(hooks).length > 1 ? ["hooks", event] : ["hooks"]);
}

/** It goes last, because Codex remembers by their positions which hooks the user trusts. */
function addHook(text: string, event: string, command: string): string {
  const hooks = hooksIn(text);
  const group = { hooks: [{ type: "command", command }] };
  if (!hooks) return addItem(text, [], { [event]: [group] }, "hooks");
  if (hooks[event] === undefined) return addItem(text, ["hooks"], [group], event);
  if (!Array.isArray(hooks[event])) throw new Error(`hooks.${event}: expected a list`);
  return addItem(text, ["hooks", event], group);
}

/** The settings with our command for exactly these events. */
export function withHooks(original: string, events: string[], command: string): string {
  const isWanted = (hook: { event: string; command: unknown }): boolean =>
    events.includes(hook.event) && hook.command === command;
  let text = original;
  for (const hook of ourHooksIn(text).reverse()) if (!isWanted(hook)) text = removeHook(text, hook.path);
  const present = ourHooksIn(text).map(({ event }) => event);
  for (const event of events) if (!present.includes(event)) text = addHook(text, event, command);
  const result = ourHooksIn(text);
  // Of two equal keys, the agent reads the last, and the edits go to the first.
  const isRight = result.every(isWanted) && events.every((event) => result.some((hook) => hook.event === event));
  if (!isRight) throw new Error("one of the keys of its hooks stands in it twice");
  return text;
}
