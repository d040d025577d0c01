import { readFileSync } from "node:fs";
import FFT from "fft.js";

export const RATE = 44100;
type Samples = Float32Array;

export function decode(bytes: Buffer, channels = 2, bits = 16): Samples[] {
  const width = bits / 8;
  const read = (at: number) =>
    bits === 8
      ? bytes[at] / 128 - 1
      : bits === 32
        ? bytes.readFloatLE(at)
        : bytes.readIntLE(at, width) / 2 ** (bits - 1);
  const length = Math.floor(bytes.length / width / channels);
  return Array.from({ length: channels }, (_, c) =>
    new Float32Array(length).map((_, i) => read((i * channels + c) * width)),
  );
}

export function readWav(path: string) {
  const bytes = readFileSync(path);
  const [channels, rate, bits] = [bytes.readUInt16LE(22), bytes.readUInt32LE(24), bytes.readUInt16LE(34)];
  const [left, right = left] = decode(bytes.subarray(44, 44 + bytes.readUInt32LE(40)), channels, bits);
  return { left, right, channels, rate, bits };
}

export const cut = (x: Samples, from: number, to = Infinity) =>
  x.subarray(Math.round(from * RATE), Math.min(x.length, Math.round(to * RATE)));
export const peak = (x: Samples) => x.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const mean = (x: Samples) => x.reduce((sum, value) => sum + value, 0) / x.length;
export const rms = (x: Samples) => Math.sqrt(x.reduce((sum, value) => sum + value * value, 0) / x.length);
export const cents = (a: number, b: number) => Math.abs(1200 * Math.log2(a / b));
export const decibels = (ratio: number) => 20 * Math.log10(ratio);
/** The largest step from one sample to the next: a click shows here. */
export const jump = (x: Samples) =>
  x.reduce((most, value, i) => Math.max(most, Math.abs(value - (x[i - 1] ?? value))), 0);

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

/** The amplitude of one frequency. */
export function level(x: Samples, hertz: number): number {
  let [real, imaginary] = [0, 0];
  for (let i = 0; i < x.length; i++) {
    const value = x[i] * (1 - Math.cos((2 * Math.PI * i) / x.length));
    real += value * Math.cos((2 * Math.PI * hertz * i) / RATE);
    imaginary += value * Math.sin((2 * Math.PI * hertz * i) / RATE);
  }
  return (2 * Math.hypot(real, imaginary)) / x.length;
}

/** The mean power, in dB, in the octave above each frequency. */
export function bands(x: Samples, lows: number[]): number[] {
  const size = 2048;
  const fft = new FFT(size);
  const [out, power] = [fft.createComplexArray(), new Float32Array(size / 2)];
  for (let at = 0; at + size <= x.length; at += size / 2) {
    fft.realTransform(
      out,
      x.slice(at, at + size).map((value, i) => value * (1 - Math.cos((2 * Math.PI * i) / size))),
    );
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
    const last = found.at(-1);
    if (last && i / RATE - last.end < gap) last.end = i / RATE;
    else found.push({ start: i / RATE, end: i / RATE });
  }
  return found.map(({ start, end }) => ({ start, end, length: end - start, samples: cut(x, start, end) }));
}

/** Which of these frequencies sound at any moment. */
export function heard(x: Samples, frequencies: number[]): number[] {
  const windows = Array.from({ length: Math.floor(x.length / 512) }, (_, i) => x.subarray(i * 512, i * 512 + 1024));
  const loud = windows.filter((window) => window.length === 1024 && peak(window) > 0.01);
  return frequencies.filter((hertz) => loud.some((window) => level(window, hertz) > 0.4 * peak(window)));
}
