// Brings a new note to the loudness of the sound that it replaces. Presets are far louder than a theme's sounds.
import { RATE, type Seconds } from "../base/units.ts";
import type { Table } from "../describe/fields.ts";
import type { Preparer } from "../engine/preparer.ts";
import { render } from "../engine/render.ts";
import { highestMean, MEASURED_LENGTH } from "../packs/measure.ts";
import { luaFields } from "./export.ts";
import { NoteEditor } from "./note-editor.ts";
import type { Replaced, SplitSound } from "./notes.ts";

/** The ear sums a short sound's energy over about this time. */
const WINDOW: Seconds = 0.1;
/** A click would need a very high peak to have the energy of a longer sound. */
const MAX_PEAK_RATIO = 1.5;
const MAX_VOLUME = 4;

async function measure(preparer: Preparer, { sound, pack }: Replaced, signal: AbortSignal) {
  const opts: Table = { pack, duration: MEASURED_LENGTH, sample_rate: RATE, channels: 1 };
  const powers = new Float32Array(MEASURED_LENGTH * RATE);
  let [length, peak] = [0, 0];
  for await (const block of (await render(preparer, sound, opts, signal)).blocks) {
    for (const sample of block) {
      powers[length++] = sample * sample;
      peak = Math.max(peak, Math.abs(sample));
    }
  }
  return { peak, loudness: Math.sqrt(highestMean(powers.subarray(0, length), WINDOW * RATE)) };
}

/** A sound of several notes is returned as it is. */
export async function matchLoudness(
  preparer: Preparer,
  split: SplitSound,
  replaced: Replaced,
  signal: AbortSignal,
): Promise<SplitSound> {
  const [note] = split.notes;
  if (note?.path.length !== 0) return split;
  const wanted = await measure(preparer, replaced, signal);
  const editor = NoteEditor.fromTable(note.sliders);
  // A preset may clip at its own volume, which would make the measurement too low.
  editor.set("sound_vol", editor.volume / 4);
  const actual = await measure(preparer, { sound: editor.table }, signal);
  if (wanted.peak === 0 || actual.peak === 0) return split;
  const gain = Math.min(wanted.loudness / actual.loudness, (MAX_PEAK_RATIO * wanted.peak) / actual.peak);
  editor.set("sound_vol", Math.min(editor.volume * gain, MAX_VOLUME));
  return { sound: luaFields(editor), notes: [{ path: [], sliders: editor.table, replaced }] };
}
