// How the studio responds to each key, paste, prompt answer and command result. It also lists the key bindings.
// `update` is pure: it returns the new state, and commands for the host or the editor to carry out.
import { isDeepStrictEqual } from "node:util";
import { UserError } from "../base/errors.ts";
import { Random } from "../base/random.ts";
import { clamp } from "../base/units.ts";
import type { Table } from "../describe/fields.ts";
import { listKindFor } from "../describe/options.ts";
import { parse } from "../describe/parse.ts";
import { PRESETS } from "../describe/sfxr/presets.ts";
import { exportText } from "./export.ts";
import { NoteEditor, type SliderRow } from "./note-editor.ts";
import { forceChoices, isList, NO_SLIDERS, type Note, type Replaced, replaceNote, type SplitSound } from "./notes.ts";
import {
  addVersion,
  currentNote,
  currentSound,
  currentVersion,
  initialState,
  isSingleNote,
  markSaved,
  noteIndex,
  type Question,
  type State,
  type Target,
} from "./state.ts";

/** What the editor sends. `open` has no sound when the studio is reopened with its earlier state. */
export type Input =
  | { type: "open"; sound?: unknown; target?: Target }
  | { type: "key"; key: string }
  | { type: "paste"; text: string }
  /** The text for `input`, or anything for a `confirm` that was accepted. A cancelled prompt sends nothing. */
  | { type: "answer"; text: string }
  | { type: "redraw" };

/** What to do with a loaded sound: edit it as a new one, or replace the selected note or the whole sound with it. */
type Purpose =
  | { type: "open"; target?: Target; message: string }
  | { type: "paste" | "replace_note" | "replace_all"; message: string };

/** The outcome of a `HostCommand`. */
export type Result =
  | { type: "loaded"; split: SplitSound; purpose: Purpose }
  | { type: "written"; path: string }
  | { type: "file_exists"; path: string }
  | { type: "saved"; name: string }
  | { type: "name_taken"; name: string };

export type HostCommand =
  /** With `replaced`, a single note is made as loud as that. */
  | { type: "load"; sound: unknown; purpose: Purpose; replaced?: Replaced }
  | { type: "play"; sound: unknown; opts: Table }
  | { type: "write"; sound: unknown; path: string; replace: boolean }
  | { type: "save"; sound: unknown; name: string; replace: boolean };

export type EditorCommand =
  | { type: "input"; prompt: string; completion?: "file" }
  | { type: "confirm"; prompt: string }
  /** The editor writes `value` as Lua if there is no `text`. */
  | { type: "yank"; text?: string; value?: unknown }
  | { type: "apply"; name: string; sound: unknown }
  /** Sent after a save, because a sound defined in the editor would hide the saved one of the same name. */
  | { type: "undefine"; name: string }
  | { type: "error"; message: string };

/** What `update` needs to know of the outside world. */
export interface Environment {
  /** The register to yank to: `v:register`. */
  register: string;
  /** Whether the current theme has the target's sound. */
  canApply: boolean;
  seed: number;
}

export interface Update {
  /** Undefined until the first sound has loaded. */
  state?: State;
  host?: HostCommand;
  editor?: EditorCommand;
}

const editorOf = (state: State): NoteEditor => NoteEditor.fromTable(currentNote(state).sliders);
const rowsOf = (state: State): SliderRow[] => editorOf(state).rows();
const wrap = (index: number, length: number): number => (index + length) % length;

/** Turns a list into the chord or the sequence that the target's entry would play. */
function asOneSound(sound: unknown, target?: Target): unknown {
  if (!isList(sound)) return sound;
  return { [target ? listKindFor(target.mode) : "sequence"]: sound };
}

function play(state: State, message = ""): Update {
  const { sound, target } = currentVersion(state);
  const { sliders, path } = currentNote(state);
  const audible = isSingleNote(state) ? sliders : forceChoices(sound, path);
  const host: HostCommand = { type: "play", sound: asOneSound(audible, target), opts: target?.opts ?? {} };
  return { state: { ...state, message }, host };
}

function ask(state: State, question: Question, editor: EditorCommand): Update {
  return { state: { ...state, question }, editor };
}

function load(state: State | undefined, sound: unknown, purpose: Purpose, replaced?: Replaced): Update {
  return { state, host: { type: "load", sound, purpose, replaced } };
}

/** What a new note is matched to in loudness. Only a theme's sound has a level to keep. */
function replacedNote(state: State): Replaced | undefined {
  if (!currentVersion(state).target) return undefined;
  const { replaced, sliders } = currentNote(state);
  return replaced ?? { sound: sliders };
}

// Editing

function withSliders(state: State, { sliders, replaced }: Omit<Note, "path">): State {
  const { sound, notes, target } = currentVersion(state);
  const note = currentNote(state);
  if (isDeepStrictEqual(sliders, note.sliders)) return state;
  return addVersion(state, {
    sound: replaceNote(sound, note.path, editorOf(state), NoteEditor.fromTable(sliders)),
    notes: notes.with(noteIndex(state), { path: note.path, sliders, replaced }),
    target,
  });
}

function edit(state: State, change: (editor: NoteEditor) => void): Update {
  const editor = editorOf(state);
  change(editor);
  // This throws if the edit has taken the note past a limit.
  parse(editor.table, "sound", () => {});
  return play(withSliders(state, { sliders: editor.table }));
}

function adjust(state: State, steps: number): Update {
  return edit(state, (editor) => editor.adjust(rowsOf(state)[state.slider].key, steps));
}

function askForValue(state: State): Update {
  const { key, label, text } = rowsOf(state)[state.slider];
  return ask(state, { type: "value", key }, { type: "input", prompt: `${label} (${text}): ` });
}

function selectSlider(state: State, steps: number): Update {
  return { state: { ...state, slider: wrap(state.slider + steps, rowsOf(state).length) } };
}

function selectNote(state: State, steps: number): Update {
  return play({ ...state, note: wrap(noteIndex(state) + steps, currentVersion(state).notes.length) });
}

function moveInHistory(state: State, steps: number): Update {
  return play({ ...state, version: clamp(state.version + steps, 0, state.versions.length - 1) });
}

function keepOnlyThisNote(state: State): Update {
  if (isSingleNote(state)) return play(state);
  const message = "the other notes are gone; u brings them back";
  return load(state, currentNote(state).sliders, { type: "replace_all", message });
}

function loadPreset(state: State, preset: string): Update {
  return load(state, { preset }, { type: "replace_note", message: preset }, replacedNote(state));
}

/** JSON and Lua may state a volume, which a link cannot. */
function paste(state: State, text: string): Update {
  const hasVolume = /sound_vol|volume/i.test(text);
  return load(state, text, { type: "paste", message: "pasted" }, hasVolume ? undefined : replacedNote(state));
}

function onOpened(state: State | undefined, split: SplitSound, target: Target | undefined, message: string): Update {
  if (!state) return play(initialState({ ...split, target, isSaved: true }), message);
  // The earlier sound stays one undo away. If that had unsaved edits, closing must still ask.
  const opened = addVersion(state, { ...split, target });
  return play(currentVersion(state).isSaved ? markSaved(opened) : opened, message);
}

function onLoaded(state: State | undefined, split: SplitSound, purpose: Purpose): Update {
  const [first] = split.notes;
  if (!first && purpose.type === "open" && purpose.target) {
    const message = "the theme's sound has no sliders, so this is a new sound";
    const replaced = { sound: asOneSound(split.sound, purpose.target), pack: purpose.target.opts.pack };
    return load(state, "blip", { ...purpose, message }, replaced);
  }
  if (!first) throw new UserError("sound", NO_SLIDERS);
  if (purpose.type === "open") return onOpened(state, split, purpose.target, purpose.message);
  if (!state) return {};
  const isNoteForGroup = purpose.type === "paste" && first.path.length === 0 && !isSingleNote(state);
  if (purpose.type === "replace_note" || isNoteForGroup) return play(withSliders(state, first), purpose.message);
  const { sound, target } = currentVersion(state);
  // A note that is left alone stands for the whole sound.
  const isLeftAlone = purpose.type === "replace_all";
  const notes = isLeftAlone ? [{ ...first, replaced: { sound: asOneSound(sound, target) } }] : split.notes;
  return play(addVersion(state, { sound: split.sound, notes, target }), purpose.message);
}

// Exporting

function exported(state: State, message: string, editor?: EditorCommand): Update {
  return { state: { ...markSaved(state), message }, editor };
}

function yank(state: State, format: "lua" | "json" | "link", { register }: Environment): Update {
  const message = `yanked as ${format} to register ${register}`;
  const { sound } = currentVersion(state);
  const note: EditorCommand = { type: "yank", text: exportText(editorOf(state), format) };
  if (isSingleNote(state)) return exported(state, message, note);
  if (format === "lua") return exported(state, message, { type: "yank", value: sound });
  if (format === "json") return exported(state, message, { type: "yank", text: JSON.stringify(sound) });
  // A link holds only one note, so the sound is still unsaved.
  return { state: { ...state, message: `${message} (this note only)` }, editor: note };
}

function apply(state: State, { canApply }: Environment): Update {
  const { sound, target } = currentVersion(state);
  if (!target) throw new UserError("", "to change a theme's sound, open it by name, as in :PlayerOne studio save");
  if (!canApply) throw new UserError("", `the current theme has no sound ${target.name}`);
  return exported(state, "applied until you quit; :PlayerOne keep saves it", {
    type: "apply",
    name: target.name,
    sound,
  });
}

function askForPath(state: State): Update {
  return ask(state, { type: "path" }, { type: "input", prompt: "Write WAV file: ", completion: "file" });
}

function write(state: State, path: string, replace: boolean): Update {
  const sound = asOneSound(currentSound(state), currentVersion(state).target);
  return { state, host: { type: "write", sound, path, replace } };
}

function save(state: State, name: string, replace: boolean): Update {
  return { state, host: { type: "save", sound: currentSound(state), name, replace } };
}

function onAnswer({ question, ...state }: State, text: string): Update {
  switch (question?.type) {
    case "value":
      return edit(state, (editor) => editor.set(question.key, text));
    case "path":
      return write(state, text, false);
    case "replace_file":
      return write(state, question.path, true);
    case "name":
      return save(state, text, false);
    case "replace_name":
      return save(state, question.name, true);
    case undefined:
      return { state };
  }
}

// Keys

type KeyBinding = [keys: string, description: string, run: (state: State, environment: Environment) => Update];

/** The keys are separated by spaces. The editor itself maps those that paste and quit. */
const BINDINGS: KeyBinding[] = [
  ["j <Down>", "Next slider", (state) => selectSlider(state, 1)],
  ["k <Up>", "Previous slider", (state) => selectSlider(state, -1)],
  ["<Tab>", "Other column", (state) => selectSlider(state, Math.ceil(rowsOf(state).length / 2))],
  ["h <Left>", "Less", (state) => adjust(state, -1)],
  ["l <Right>", "More", (state) => adjust(state, 1)],
  ["H", "Much less", (state) => adjust(state, -10)],
  ["L", "Much more", (state) => adjust(state, 10)],
  ["i", "Type a value", askForValue],
  ["<Space> <CR>", "Play", (state) => play(state)],
  ["n", "Next note", (state) => selectNote(state, 1)],
  ["N", "Previous note", (state) => selectNote(state, -1)],
  ["o", "Keep only this note", keepOnlyThisNote],
  ["r", "Randomize", (state) => loadPreset(state, "random")],
  ["m", "Mutate", (state, { seed }) => edit(state, (editor) => editor.mutate(new Random(seed)))],
  ["u", "Undo", (state) => moveInHistory(state, -1)],
  ["<C-r>", "Redo", (state) => moveInHistory(state, 1)],
  ["a", "Apply to the theme", apply],
  ["y", "Yank as Lua", (state, environment) => yank(state, "lua", environment)],
  ["J", "Yank as JSON", (state, environment) => yank(state, "json", environment)],
  ["U", "Yank as a link", (state, environment) => yank(state, "link", environment)],
  ["w", "Write a WAV file", askForPath],
  ["s", "Save under a name", (state) => ask(state, { type: "name" }, { type: "input", prompt: "Save as: " })],
  ...PRESETS.map((name, i): KeyBinding => [String(i + 1), `Preset: ${name}`, (state) => loadPreset(state, name)]),
];

/** Each key with its description, for the editor to map in the studio's window. */
export const KEYS = BINDINGS.flatMap(([keys, description]) => keys.split(" ").map((key) => ({ key, description })));

/** Throws a `UserError` for something that the user cannot do. The earlier state then stays. */
export function update(previous: State | undefined, message: Input | Result, environment: Environment): Update {
  if (message.type === "loaded") return onLoaded(previous, message.split, message.purpose);
  if (message.type === "open" && (!previous || message.sound !== undefined)) {
    return load(previous, message.sound ?? "pickup", { type: "open", target: message.target, message: "" });
  }
  if (!previous) return {};
  const state = { ...previous, message: "" };
  switch (message.type) {
    case "open":
      return play(state);
    case "redraw":
      return { state: previous };
    case "key": {
      const run = BINDINGS.find(([keys]) => keys.split(" ").includes(message.key))?.[2];
      return run ? run(state, environment) : { state };
    }
    case "paste":
      return paste(state, message.text);
    case "answer":
      return onAnswer(state, message.text);
    case "written":
      return exported(state, `wrote ${message.path}`);
    case "saved":
      return exported(state, `saved as ${message.name}`, { type: "undefine", name: message.name });
    case "file_exists": {
      const { path } = message;
      return ask(state, { type: "replace_file", path }, { type: "confirm", prompt: `Replace ${path}?` });
    }
    case "name_taken": {
      const { name } = message;
      return ask(
        state,
        { type: "replace_name", name },
        { type: "confirm", prompt: `Replace the saved sound ${name}?` },
      );
    }
  }
}
