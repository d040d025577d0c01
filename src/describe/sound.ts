// The types of sounds: a `Description` as parsed, and a `Sound` as resolved for one play.
import type { PcmFormat } from "../base/pcm.ts";
import type { Random } from "../base/random.ts";
import type { Frames, Hertz, Seconds } from "../base/units.ts";
import type { Sfxr } from "./sfxr/patch.ts";

export const WAVEFORMS = [
  "square",
  "sawtooth",
  "triangle",
  "sine",
  "white",
  "pink",
  "brown",
  "lfsr",
  "pulse",
  "custom",
] as const;
export type Waveform = (typeof WAVEFORMS)[number];

/** The volume of a tone, if neither it nor its voice gives one. */
export const DEFAULT_VOLUME = 0.5;

/** Fields that a tone omits come from its voice. */
export interface Timbre {
  waveform?: Waveform;
  /** The seed of a noise, the clock rate of "lfsr" or the duty of "pulse". */
  parameter?: number;
  /** One cycle of the "custom" waveform. */
  wave?: number[];
  volume?: number;
  pan?: number;
}

/** An envelope. Attack, decay and release are fractions of the tone's length, and sustain is a level. */
export interface Adsr {
  attack: number;
  decay: number;
  sustain: number;
  release: number;
}

export interface Tone {
  kind: "tone";
  /** 0 is a rest. */
  frequency: Hertz;
  duration: Seconds;
  timbre: Timbre;
  adsr?: Adsr;
}

/** One note of a melody, or a group of overlapping notes. */
export type Step = Tone | Group<Step>;

/** One part of a melody, validated and measured. Its tones are created only as it plays. */
export interface Melody {
  kind: "melody";
  /** How many steps `read` gives. */
  steps: number;
  frames: Frames;
  /** The most notes that it plays at once. */
  polyphony: number;
  /** Whether the melody pans any note off centre. */
  setsPan: boolean;
  /** Whether any note's pan depends on the voice's. */
  usesVoicePan: boolean;
  /** Returns a function that gives the next step at each call. Some MML commands are relative to `voice`. */
  read(voice: Timbre): () => Step | undefined;
}

/** A time range within a file. `to` may lie beyond the file's end. */
export interface FileSlice {
  from: Seconds;
  to: Seconds;
}

export interface AudioFile {
  kind: "file";
  file: string;
  slice?: FileSlice;
  /** Set if the file holds raw PCM without a header. */
  raw?: PcmFormat;
  /** The field in which the user named the file, for error messages. */
  path: string;
}

export interface Samples {
  kind: "samples";
  bytes: Uint8Array;
  format: PcmFormat;
}

export interface Speech {
  kind: "speech";
  text: string;
  pitch: number;
  rate: number;
  volume: number;
  language?: string;
  speaker?: string;
  path: string;
}

export interface Group<Member> {
  kind: "chord" | "sequence";
  parts: Member[];
}

export type Leaf = Sfxr | Tone | Melody | AudioFile | Samples | Speech;

/** A description resolved for one play: every choice is made and every name is expanded. */
export type Sound = Leaf | Group<Sound>;

/** Yields every node that is not a group. Works on both `Sound` and `Playable`. */
export function* leavesOf<Node extends object>(sound: Node): Generator<Exclude<Node, Group<Node>>> {
  if ("parts" in sound) for (const part of sound.parts as Node[]) yield* leavesOf(part);
  else yield sound as Exclude<Node, Group<Node>>;
}

/** The result of parsing any form of sound. It may still hold choices, ranges and names. */
export type Description =
  | Leaf
  | Group<Description>
  /** A chord or a sequence, depending on the playing mode. */
  | { kind: "list"; parts: Description[] }
  /** `key` is the same for equal choices, so that the last pick is remembered between calls. */
  | { kind: "choice"; parts: Description[]; key: string }
  /** Chosen by the typed key. A key that maps to `false` is silent. */
  | { kind: "keys"; sounds: Map<string, Description | false> }
  | { kind: "seeded"; seed: number; part: Description }
  | { kind: "random"; draw(random: Random): Description }
  | { kind: "name"; name: string; path: string }
  | { kind: "buffer"; id: number; path: string };

export function rest(duration: Seconds): Tone {
  return { kind: "tone", frequency: 0, duration, timbre: {} };
}
