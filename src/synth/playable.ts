// `Playable`, a sound that is ready to play, and the calculation of its rate, length and channels.
import { type Frames, type Hertz, RATE, type Seconds } from "../base/units.ts";
import type { Sfxr } from "../describe/sfxr/patch.ts";
import type { Group, Melody, Timbre, Tone } from "../describe/sound.ts";
import { sfxrInfo } from "./sfxr/renderer.ts";
import type { Recording } from "./source.ts";

/** A sound with its files and speech loaded. */
export type Playable = Sfxr | Tone | Melody | Recording | Group<Playable>;

export interface SoundInfo {
  rate: Hertz;
  channels: 1 | 2;
  /** For an sfxr sound this is an upper bound, because sliding below `freq_limit` ends it sooner. */
  frames: Frames;
  /** The most sounds that it plays at once. */
  polyphony: number;
}

export function durationOf({ frames, rate }: SoundInfo): Seconds {
  return frames / rate;
}

export function soundInfo(sound: Playable, voice: Timbre): SoundInfo {
  switch (sound.kind) {
    case "sfxr":
      return { ...sfxrInfo(sound.patch), channels: 1, polyphony: 1 };
    case "tone": {
      const channels = (sound.timbre.pan ?? voice.pan) && sound.frequency > 0 ? 2 : 1;
      return { rate: RATE, channels, frames: Math.round(sound.duration * RATE), polyphony: 1 };
    }
    case "melody": {
      const panned = sound.setsPan || (sound.usesVoicePan && Boolean(voice.pan));
      return { rate: RATE, channels: panned ? 2 : 1, frames: sound.frames, polyphony: sound.polyphony };
    }
    case "recording":
      return { rate: sound.rate, channels: sound.channels, frames: sound.frames, polyphony: 1 };
    default:
      return groupInfo(
        sound.kind,
        sound.parts.map((part) => soundInfo(part, voice)),
      );
  }
}

function groupInfo(kind: Group<Playable>["kind"], parts: SoundInfo[]): SoundInfo {
  const rate = parts.every((part) => part.rate === parts[0].rate) ? (parts[0]?.rate ?? RATE) : RATE;
  const info: SoundInfo = { rate, channels: 1, frames: 0, polyphony: 0 };
  for (const part of parts) {
    const frames = Math.ceil((part.frames * rate) / part.rate);
    info.frames = kind === "chord" ? Math.max(info.frames, frames) : info.frames + frames;
    info.polyphony = kind === "chord" ? info.polyphony + part.polyphony : Math.max(info.polyphony, part.polyphony);
    if (part.channels === 2) info.channels = 2;
  }
  return info;
}
