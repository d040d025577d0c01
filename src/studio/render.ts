// Lays out the studio's window as lines of highlighted text: the waveform, a status line, the sliders and the keys.
import { clamp } from "../base/units.ts";
import { NoteEditor, type SliderRow } from "./note-editor.ts";
import { currentNote, currentVersion, isSingleNote, noteIndex, type State } from "./state.ts";
import { DRAWN_LENGTH, type Waveform } from "./waveform.ts";

/** A piece of text and its highlight group. */
type Chunk = [text: string, highlight?: string];
type Line = Chunk[];

/** The room for text in the editor. */
export interface Viewport {
  width: number;
  height: number;
  /** With 'ambiwidth' set to double, box-drawing characters and signs such as × take two cells. */
  ambiguous_is_wide: boolean;
}

export interface Screen {
  lines: Line[];
  /** The line and the chunk that the cursor is on, from 1. */
  cursor: [line: number, chunk: number];
}

const LABEL_WIDTH = 12;
const VALUE_WIDTH = 13;
const TWO_COLUMNS_FROM = 70;
const LEGEND = [
  ...["j/k move", "h/l adjust", "H/L by 10", "i type", "Space play", "1-9 presets", "r random", "m mutate", "u undo"],
  ...["p paste", "y Lua", "J JSON", "U link", "w WAV", "s save", "Tab column", "q quit"],
];
/** The bits of a braille character's dots, from top to bottom, for its left and its right half. */
const DOT_BITS = [
  [1, 2, 4, 64],
  [8, 16, 32, 128],
];
const BLANK_BRAILLE = 0x2800;

/** How many columns of the waveform's outline fit. Each cell shows two, and there is a margin on both sides. */
export const waveformColumns = ({ width }: Viewport): number => 2 * (width - 2);

function waveformLines({ outline }: Waveform, height: number): Line[] {
  const dotRow = (sample: number): number => Math.round(((1 - sample) / 2) * (4 * height - 1));
  return Array.from({ length: height }, (_, row) => {
    const cells: number[] = Array(outline.length / 2).fill(BLANK_BRAILLE);
    for (const [column, [low, high]] of outline.entries()) {
      for (const [dot, bit] of DOT_BITS[column % 2].entries()) {
        const y = 4 * row + dot;
        if (y >= dotRow(high) && y <= dotRow(low)) cells[Math.floor(column / 2)] += bit;
      }
    }
    return [[" "], [String.fromCodePoint(...cells), "Function"]];
  });
}

function statusLine(state: State, { duration, peak }: Waveform): Line {
  const note = isSingleNote(state) ? "" : ` Note ${noteIndex(state) + 1} of ${currentVersion(state).notes.length}:`;
  const part = duration > DRAWN_LENGTH ? ` the first ${DRAWN_LENGTH} s shown,` : "";
  const figures = ` ${duration.toFixed(2)} s,${part} peak ${Math.round(peak * 100)}%  `;
  return [
    [note + figures, "Title"],
    [state.message.replace(/\p{Cc}/gu, " "), "MoreMsg"],
  ];
}

function sliderChunks(row: SliderRow, width: number, isSelected: boolean, isWide: boolean): Line {
  const label = row.label.padEnd(LABEL_WIDTH).slice(0, LABEL_WIDTH);
  const track = Math.max(2, width - LABEL_WIDTH - VALUE_WIDTH - 2);
  const filled = Math.round(row.position * (track - 1));
  const [bar, knob, rest] = isWide ? "=O-" : "━●─";
  const text = isWide ? row.text.replace("×", "x").replace("²", "2") : row.text;
  return [
    isSelected ? [`>${label}`, "PmenuSel"] : [` ${label}`],
    [bar.repeat(filled) + knob, isSelected ? "Special" : "Statement"],
    [rest.repeat(track - 1 - filled), "Comment"],
    [` ${text.padEnd(VALUE_WIDTH).slice(0, VALUE_WIDTH)}`, text === "off" ? "Comment" : "Number"],
  ];
}

function legendLines(state: State, width: number): Line[] {
  const { target } = currentVersion(state);
  const items = [
    ...(target ? [`a apply to ${target.name.replace(/\p{Cc}/gu, " ")}`] : []),
    ...(isSingleNote(state) ? [] : ["n/N next/previous note", "o only this note"]),
    ...LEGEND,
  ];
  const lines: Line[] = [[]];
  let used = 0;
  for (const item of items) {
    if (used > 0 && used + item.length + 1 > width) {
      lines.push([]);
      used = 0;
    }
    const [key] = item.split(" ");
    lines[lines.length - 1].push([` ${key}`, "Special"], [`${item.slice(key.length)} `, "Comment"]);
    used += item.length + 2;
  }
  return lines;
}

/** If the sliders do not all fit, those around the selected one are shown. */
export function renderScreen(state: State, waveform: Waveform, viewport: Viewport): Screen {
  const { width, height } = viewport;
  const rows = NoteEditor.fromTable(currentNote(state).sliders).rows();
  const columns = width >= TWO_COLUMNS_FROM ? 2 : 1;
  const rowsPerColumn = Math.ceil(rows.length / columns);
  const legend = legendLines(state, width);
  const room = height - legend.length - 1;
  const waveformHeight = room < 6 ? 0 : clamp(room - rowsPerColumn, 2, 8);
  const header = [...waveformLines(waveform, waveformHeight), statusLine(state, waveform)];

  const shown = clamp(room - waveformHeight, 1, rowsPerColumn);
  const selectedRow = state.slider % rowsPerColumn;
  const firstRow = clamp(selectedRow - Math.floor(shown / 2), 0, rowsPerColumn - shown);
  const sliders = rows.map((row, index) =>
    sliderChunks(row, Math.floor(width / columns), index === state.slider, viewport.ambiguous_is_wide),
  );
  const body = Array.from({ length: shown }, (_, i) => [
    ...sliders[firstRow + i],
    ...(sliders[firstRow + i + rowsPerColumn] ?? []),
  ]);
  const cursorChunk = state.slider < rowsPerColumn ? 1 : sliders[0].length + 1;
  return { lines: [...header, ...body, ...legend], cursor: [header.length + selectedRow - firstRow + 1, cursorChunk] };
}
