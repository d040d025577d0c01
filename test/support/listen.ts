import { readFileSync } from "node:fs";
import FFT from "fft.js";

export const RATE = 44100;
type Samples = Float32Array;

/** Reads one sample at a byte offset, by its number of bits. */
const SAMPLE_READERS: Record<number, (view: DataView, at: number) => number> = {
  8: (view, at) => view.getUint8(at) / 128 - 1,
  16: (view, at) => view.getInt16(at, true) / 2 ** 15,
  24: (view, at) => (view.getInt16(at + 1, true) * 256 + view.getUint8(at)) / 2 ** 23,
  32: (view, at) => view.getFloat32(at, true),
};

// These run over millions of samples, where a loop is several times as fast as `map` or `reduce`.

export function decode(bytes: Buffer, channels = 2, bits = 16): Samples[] {
  const [view, read] = [new DataView(bytes.buffer, bytes.byteOffset, bytes.length), SAMPLE_READERS[bits]];
  const width = bits / 8;
  return Array.from({ length: channels }, (_, channel) => {
    const samples = new Float32Array(Math.floor(bytes.length / width / channels));
    for (let i = 0; i < samples.length; i++) samples[i] = read(view, (i * channels + channel) * width);
    return samples;
  });
}

export function peak(x: Samples): number {
  let most = 0;
  for (let i = 0; i < x.length; i++) most = Math.max(most, Math.abs(x[i]));
  return most;
}

/** The largest step from one sample to the next: a click shows here. */
export function jump(x: Samples): number {
  let most = 0;
  for (let i = 1; i < x.length; i++) most = Math.max(most, Math.abs(x[i] - x[i - 1]));
  return most;
}

export function readWav(path: string) {
  const bytes = readFileSync(path);
  const [channels, rate, bits] = [bytes.readUInt16LE(22), bytes.readUInt32LE(24), bytes.readUInt16LE(34)];
  const [left, right = left] = decode(bytes.subarray(44, 44 + bytes.readUInt32LE(40)), channels, bits);
  return { left, right, channels, rate, bits };
}

export const cut = (x: Samples, from: number, to = Infinity) =>
  x.subarray(Math.round(from * RATE), Math.min(x.length, Math.round(to * RATE)));
export const mean = (x: Samples) => x.reduce((sum, value) => sum + value, 0) / x.length;
export const rms = (x: Samples) => Math.sqrt(x.reduce((sum, value) => sum + value * value, 0) / x.length);
export const cents = (a: number, b: number) => Math.abs(1200 * Math.log2(a / b));
export const decibels = (ratio: number) => 20 * Math.log10(ratio);

/** The times at which the signal rises through its mean. */
export function crossings(x: Samples): number[] {
  const [middle, times] = [mean(x), [] as number[]];
  for (let i = 1; i < x.length; i++) {
    if (x[i - 1] < middle && x[i] >= middle) times.push((i - (x[i] - middle) / (x[i] - x[i - 1])) / RATE);
  }
  return times;
}

export function pitch(x: Samples): number {
  const times = crossings(x);
  return (times.length - 1) / (times[times.length - 1] - times[0]);
}

const hann = (x: Samples) => x.map((value, i) => value * (1 - Math.cos((2 * Math.PI * i) / x.length)));

/** The amplitude of one frequency in samples that have been windowed, by Goertzel's algorithm. */
function amplitude(x: Samples, hertz: number): number {
  const factor = 2 * Math.cos((2 * Math.PI * hertz) / RATE);
  let [last, beforeLast] = [0, 0];
  for (let i = 0; i < x.length; i++) {
    const next = x[i] + factor * last - beforeLast;
    beforeLast = last;
    last = next;
  }
  return (2 * Math.sqrt(Math.abs(last ** 2 + beforeLast ** 2 - factor * last * beforeLast))) / x.length;
}

/** The amplitude of one frequency. */
export const level = (x: Samples, hertz: number) => amplitude(hann(x), hertz);

/** The mean power, in dB, in the octave above each frequency. */
export function bands(x: Samples, lows: number[]): number[] {
  const size = 2048;
  const fft = new FFT(size);
  const [out, power] = [fft.createComplexArray(), new Float32Array(size / 2)];
  for (let at = 0; at + size <= x.length; at += size / 2) {
    fft.realTransform(out, hann(x.subarray(at, at + size)));
    for (let i = 0; i < size / 2; i++) power[i] += out[2 * i] ** 2 + out[2 * i + 1] ** 2;
  }
  return lows.map(
    (low) =>
      10 * Math.log10(mean(power.subarray(Math.round((low * size) / RATE), Math.round((2 * low * size) / RATE)))),
  );
}

/** Stretches of sound between silences of at least `gap` seconds. */
export function bursts(x: Samples, gap = 0.02, threshold = 0.002) {
  const found: { start: number; end: number }[] = [];
  for (let i = 0; i < x.length; i++) {
    if (Math.abs(x[i]) <= threshold) continue;
    const last = found[found.length - 1];
    if (last && i / RATE - last.end < gap) last.end = i / RATE;
    else found.push({ start: i / RATE, end: i / RATE });
  }
  return found.map(({ start, end }) => ({ start, end, length: end - start, samples: cut(x, start, end) }));
}

/** The pitch of each stretch of sound, to the nearest 10 Hz. */
export const pitches = (x: Samples) => bursts(x).map(({ samples }) => Math.round(pitch(samples) / 10) * 10);

/** The level of the weakest of these frequencies, in the 50 ms in which that is highest. A dropout does not lower it. */
export function levelTogether(x: Samples, frequencies: number[]): number {
  const windows = Array.from({ length: (20 * x.length) / RATE }, (_, i) => cut(x, i / 20, (i + 1) / 20));
  return Math.max(0, ...windows.map((window) => Math.min(...frequencies.map((hertz) => level(window, hertz)))));
}

/** Which of these frequencies sound at any moment. */
export function heard(x: Samples, frequencies: number[]): number[] {
  const windows = Array.from({ length: Math.floor(x.length / 512) }, (_, i) => x.subarray(i * 512, i * 512 + 1024));
  const loud = windows
    .filter((window) => window.length === 1024 && peak(window) > 0.01)
    .map((window) => ({ shaped: hann(window), least: 0.4 * peak(window) }));
  return frequencies.filter((hertz) => loud.some(({ shaped, least }) => amplitude(shaped, hertz) > least));
}

/** The highest RMS level over any window, in dB. */
export function loudness(x: Float32Array, window: number): number {
  const padded = Float32Array.of(...x, ...new Float32Array(window * RATE));
  const starts = Array.from({ length: Math.floor(x.length / 220) }, (_, i) => (i * 220) / RATE);
  return decibels(Math.max(...starts.map((at) => rms(cut(padded, at, at + window)))));
}
