import { Fault, show } from "../../base/fault.ts";
import { LIMITS } from "../../base/limits.ts";
import { RATE, type Seconds } from "../../base/units.ts";
import { SEMITONES, semitonesFromA4 } from "../notes.ts";
import { type Adsr, type Group, rest, type Sound, type Timbre, type Tone, WAVEFORMS } from "../sound.ts";
import type { Form } from "./form.ts";
import { readTimbre, TIMBRE_KEYS } from "./tone.ts";

/** The number of the note that is 440 Hz: the A of octave 2. */
const A440 = 33;
/** `N` counts from one octave lower than `O` does. */
const NUMBERED_A440 = 45;
/** The share of its time for which a note sounds. */
const ARTICULATION: Record<string, number> = { N: 7 / 8, L: 1, S: 3 / 4 };
const ADSR_COMMANDS: Record<string, keyof Adsr> = { "/": "attack", "\\": "decay", "^": "sustain", _: "release" };
const PLAIN: Adsr = { attack: 0, decay: 0, sustain: 1, release: 0 };

/** Reads one part in BASIC's PLAY language. */
class Part {
  private position = 0;
  private octave = 4;
  private length = 4;
  private tempo = 120;
  private articulation = ARTICULATION.N;
  private adsr: Adsr | undefined;
  /** Notes joined by commas, waiting for the last of them. */
  private chord: { frequency: number; seconds: Seconds; timbre: Timbre; adsr?: Adsr; sounding: number }[] = [];
  private time: Seconds = 0;
  private notes = 0;
  private readonly sounds: Sound[] = [];

  constructor(
    private readonly text: string,
    private timbre: Timbre,
    private readonly path: string,
  ) {}

  read(): Group<Sound> {
    while (this.peek()) this.command();
    if (this.chord.length > 0) this.fail(this.text.lastIndexOf(","), 'expected a note after ","');
    return { kind: "sequence", parts: this.sounds };
  }

  private command(): void {
    const start = this.position;
    const letter = this.take();
    if (letter in SEMITONES) {
      const accidental = this.accept("#") || this.accept("+") ? 1 : this.accept("-") ? -1 : 0;
      const frequency = semitonesFromA4(12 * this.octave + SEMITONES[letter] + accidental - A440);
      this.note(frequency, this.number("a length", 1, 64, this.length), start);
    } else if (letter === "N") {
      const number = this.number("a note number", 0, 84);
      this.note(number === 0 ? 0 : semitonesFromA4(number - NUMBERED_A440), this.length, start);
    } else if (letter === "P" || letter === "R") this.note(0, this.number("a length", 1, 64, this.length), start);
    else if (letter === "O") this.octave = this.number("an octave", 0, 7);
    else if (letter === "<") this.octave = Math.max(0, this.octave - 1);
    else if (letter === ">") this.octave = Math.min(7, this.octave + 1);
    else if (letter === "L") this.length = this.number("a length", 1, 64);
    else if (letter === "T") this.tempo = this.number("a tempo", 32, 255);
    else if (letter === "M") this.style(start);
    else if (letter === "V") this.set({ volume: this.share("a volume") });
    else if (letter === "S") this.set({ pan: 2 * this.share("a pan") - 1 });
    else if (letter === "@" || letter === "W") {
      this.set({ waveform: WAVEFORMS[this.number("a waveform", 1, 10) - 1], parameter: undefined });
    } else if (letter === "Y") this.set({ parameter: this.waveParameter() });
    else if (letter === "Q") {
      const ramp = this.share("a ramp") / 2;
      this.adsr = { ...PLAIN, attack: ramp, release: ramp };
    } else if (letter in ADSR_COMMANDS) {
      this.adsr = { ...(this.adsr ?? PLAIN), [ADSR_COMMANDS[letter]]: this.share(`a ${ADSR_COMMANDS[letter]}`) };
    } else this.fail(start, `unknown command ${show(String.fromCodePoint(this.text.codePointAt(start) ?? 0))}`);
  }

  private style(start: number): void {
    const letter = this.take();
    if (letter in ARTICULATION) this.articulation = ARTICULATION[letter];
    else if (letter !== "F" && letter !== "B") this.fail(start, "expected MN, ML, MS, MF or MB");
  }

  /** `Y` is a percentage of a pulse's cycle or of the highest clock rate, and a noise's seed as it stands. */
  private waveParameter(): number {
    const value = this.number("a waveform parameter", 0, 100);
    const { waveform } = this.timbre;
    return waveform === "pulse" ? value / 100 : waveform === "lfsr" ? Math.max(1, (value / 100) * RATE) : value;
  }

  private set(change: Timbre): void {
    this.timbre = { ...this.timbre, ...change };
  }

  private note(frequency: number, length: number, start: number): void {
    let seconds = 240 / (this.tempo * length);
    for (let dot = seconds / 2; this.accept("."); dot /= 2) seconds += dot;
    if (++this.notes > LIMITS.notes) this.fail(start, `the melody has more than ${LIMITS.notes} notes`);
    if (this.time + seconds > LIMITS.seconds) this.fail(start, `the melody lasts more than ${LIMITS.seconds} s`);
    this.chord.push({ frequency, seconds, timbre: this.timbre, adsr: this.adsr, sounding: this.articulation });
    if (!this.accept(",")) this.emitChord();
  }

  /** Lengths are rounded on the part's own time line, so that rounding never adds up and parts stay in step. */
  private emitChord(): void {
    const until = (seconds: Seconds): Seconds =>
      (Math.round((this.time + seconds) * RATE) - Math.round(this.time * RATE)) / RATE;
    const tones = this.chord.map(
      ({ frequency, seconds, timbre, adsr, sounding }): Tone => ({
        kind: "tone",
        frequency,
        duration: until(seconds * sounding),
        timbre,
        adsr,
      }),
    );
    const step = this.chord.reduce((longest, note) => Math.max(longest, note.seconds), 0);
    const gap = until(step) - tones.reduce((longest, { duration }) => Math.max(longest, duration), 0);
    this.sounds.push(tones.length === 1 ? tones[0] : { kind: "chord", parts: tones });
    if (gap > 0) this.sounds.push(rest(gap));
    this.time += step;
    this.chord = [];
  }

  private share(what: string): number {
    return this.number(what, 0, 100) / 100;
  }

  private number(what: string, min: number, max: number, fallback?: number): number {
    this.peek();
    const start = this.position;
    while (/\d/.test(this.text.charAt(this.position))) this.position++;
    const digits = this.text.slice(start, this.position);
    if (!digits && fallback !== undefined) return fallback;
    if (!digits || Number(digits) < min || Number(digits) > max) {
      this.fail(start, `expected ${what} from ${min} to ${max}, got ${digits.slice(0, 12) || "no number"}`);
    }
    return Number(digits);
  }

  private peek(): string {
    while (/[\s;|]/.test(this.text.charAt(this.position))) this.position++;
    return this.text.charAt(this.position).toUpperCase();
  }

  private take(): string {
    const letter = this.peek();
    this.position++;
    return letter;
  }

  private accept(letter: string): boolean {
    return this.peek() === letter && this.take() !== "";
  }

  private fail(position: number, cause: string): never {
    throw new Fault(this.path, `${cause} at character ${position + 1}`);
  }
}

/** A melody, or a list of parts that play in step. */
export const mml: Form = {
  keys: ["mml", "seed", ...TIMBRE_KEYS],
  marks: (key) => key === "mml",
  read(fields) {
    const timbre = readTimbre(fields);
    const part = (text: unknown, path: string): Group<Sound> => {
      if (typeof text !== "string") throw new Fault(path, `expected text, got ${show(text)}`);
      return new Part(text, timbre, path).read();
    };
    const parts = fields.table.mml;
    if (!Array.isArray(parts)) return part(parts, fields.at("mml"));
    if (parts.length > LIMITS.chord) throw new Fault(fields.at("mml"), `more than ${LIMITS.chord} parts`);
    return { kind: "chord", parts: parts.map((text, i) => part(text, `${fields.at("mml")}[${i + 1}]`)) };
  },
};
