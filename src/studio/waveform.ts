// Renders a note offline, and reduces it to the outline that the studio draws.
import type { Seconds } from "../base/units.ts";
import type { Table } from "../describe/fields.ts";
import type { Preparer } from "../engine/preparer.ts";
import { render } from "../engine/render.ts";

/** The exact length is known only after rendering, so the samples are first reduced to at most this many slices. */
const SLICES = 4096;
/** Only this much of a note is drawn, so that no key waits for more. jsfxr's sliders reach 6.8 s. */
export const DRAWN_LENGTH: Seconds = 8;

export interface Waveform {
  duration: Seconds;
  /** Of the part that is drawn. */
  peak: number;
  /** The lowest and highest sample of each column, relative to the peak. */
  outline: [low: number, high: number][];
}

/** Most keys leave the note as it is. */
let last: { key: string; waveform: Waveform } | undefined;

export async function measureWaveform(preparer: Preparer, sliders: Table, columns: number): Promise<Waveform> {
  const key = JSON.stringify([sliders, columns]);
  if (last?.key !== key) last = { key, waveform: await measure(preparer, sliders, columns) };
  return last.waveform;
}

async function measure(preparer: Preparer, sliders: Table, columns: number): Promise<Waveform> {
  const { format, frames: maxFrames, blocks } = await render(preparer, sliders, {});
  const drawnFrames = Math.min(maxFrames, DRAWN_LENGTH * format.rate);
  const framesPerSlice = Math.ceil(drawnFrames / SLICES);
  const [lows, highs]: number[][] = [[], []];
  let frames = 0;
  for await (const block of blocks) {
    for (let i = 0; i < block.length && frames < drawnFrames; i++) {
      const slice = Math.floor(frames++ / framesPerSlice);
      lows[slice] = Math.min(lows[slice] ?? block[i], block[i]);
      highs[slice] = Math.max(highs[slice] ?? block[i], block[i]);
    }
    if (frames === drawnFrames) break;
  }
  const peak = Math.max(0, ...highs, -Math.min(...lows));
  const outline = Array.from({ length: columns }, (_, column): [number, number] => {
    if (peak === 0) return [0, 0];
    const from = Math.floor((column * lows.length) / columns);
    const to = Math.max(from + 1, Math.floor(((column + 1) * lows.length) / columns));
    return [Math.min(...lows.slice(from, to)) / peak, Math.max(...highs.slice(from, to)) / peak];
  });
  return { duration: (frames === drawnFrames ? maxFrames : frames) / format.rate, peak, outline };
}
