import { type Frames, type Hertz, RATE, type Seconds } from "../base/units.ts";
import type { Group, Melody, Sfxr, Timbre, Tone } from "../describe/sound.ts";
import { sfxrShape } from "./sfxr/renderer.ts";
import type { Recording } from "./source.ts";

/** A sound with its files and speech loaded. */
export type Playable = Sfxr | Tone | Melody | Recording | Group<Playable>;

export interface Shape {
  rate: Hertz;
  channels: 1 | 2;
  /** An upper bound for an sfxr sound, which may slide below its limit and end sooner. */
  frames: Frames;
  /** The most sounds that it plays at once. */
  width: number;
}

export function secondsOf({ frames, rate }: Shape): Seconds {
  return frames / rate;
}

export function shapeOf(sound: Playable, voice: Timbre): Shape {
  switch (sound.kind) {
    case "sfxr":
      return { ...sfxrShape(sound.patch), channels: 1, width: 1 };
    case "tone": {
      const channels = (sound.timbre.pan ?? voice.pan) && sound.frequency > 0 ? 2 : 1;
      return { rate: RATE, channels, frames: Math.round(sound.duration * RATE), width: 1 };
    }
    case "melody": {
      const panned = sound.pans || (sound.leavesPan && Boolean(voice.pan));
      return { rate: RATE, channels: panned ? 2 : 1, frames: sound.frames, width: sound.width };
    }
    case "recording":
      return { rate: sound.rate, channels: sound.channels, frames: sound.frames, width: 1 };
    default:
      return joinShapes(
        sound.kind,
        sound.parts.map((part) => shapeOf(part, voice)),
      );
  }
}

function joinShapes(kind: Group<Playable>["kind"], parts: Shape[]): Shape {
  const rate = parts.every((part) => part.rate === parts[0].rate) ? (parts[0]?.rate ?? RATE) : RATE;
  const shape: Shape = { rate, channels: 1, frames: 0, width: 0 };
  for (const part of parts) {
    const frames = Math.ceil((part.frames * rate) / part.rate);
    shape.frames = kind === "chord" ? Math.max(shape.frames, frames) : shape.frames + frames;
    shape.width = kind === "chord" ? shape.width + part.width : Math.max(shape.width, part.width);
    if (part.channels === 2) shape.channels = 2;
  }
  return shape;
}
