// Parses as3sfxr's comma-separated settings string.
import { UserError } from "../../base/errors.ts";
import { clamp } from "../../base/units.ts";
import { toNumber } from "../fields.ts";
import { PARAMETER_NAMES, parameter } from "../sfxr/parameters.ts";
import type { Patch, Sfxr } from "../sfxr/patch.ts";
import { DEFAULT_SLIDERS, fromSliders, SLIDER, type Sliders, withPlainSawtooth } from "../sfxr/sliders.ts";
import { isZzfx, unsupportedFormatError, ZZFX_ARRAY_ERROR } from "../unsupported.ts";

const ORDER = ["wave_type", ...PARAMETER_NAMES, "sound_vol"] as const;
const SHORTEST_SUSTAIN = 0.01;
/** The envelope's three sliders are stretched until they add up to this. */
const SHORTEST_ENVELOPE = 0.18;
const EXTRA_DECAY_FRAMES = 10;

/** Matches comma-separated numbers, bare or in a JavaScript array. bfxr's text, which may end in words, matches too. */
export function isAs3sfxr(text: string): boolean {
  return /^\[?[-+\d\s.e"']*,[-+\d\s.e"']*,/i.test(text);
}

function fieldsOf(text: string, path: string): string[] {
  const values = text
    .replace(/^\[|\]$/g, "")
    .split(",")
    .map((value) => value.trim().replace(/^(["'])(.*)\1$/, "$2"));
  if (values.length === ORDER.length + 1 && values.at(-1) === "") values.pop();
  if (values.length === ORDER.length) return values;
  if (values.length >= 30 && values.length < 70) throw new UserError(path, unsupportedFormatError("bfxr text", "bfxr"));
  if (isZzfx(values)) throw new UserError(path, ZZFX_ARRAY_ERROR);
  throw new UserError(path, `as3sfxr text has ${ORDER.length} fields, and this has ${values.length}`);
}

/** Unlike jsfxr, as3sfxr clamps each value to its slider's range. */
function slidersOf(values: string[], path: string): Sliders {
  const sliders = { ...DEFAULT_SLIDERS };
  ORDER.forEach((name, i) => {
    const at = `${path} (field ${i + 1}, ${name})`;
    if (name === "wave_type") {
      sliders[name] = toNumber(values[i] || 0, { min: 0, max: 3, integer: true }, at);
      return;
    }
    const signed = name !== "sound_vol" && parameter(name).slider.signed;
    sliders[name] = clamp(toNumber(values[i] || 0, SLIDER, at), signed ? -1 : 0, 1);
  });
  return withPlainSawtooth(sliders);
}

function envelopeOf(sliders: Sliders): Partial<Patch["values"]> {
  const sustain = Math.max(SHORTEST_SUSTAIN, sliders.env_sustain);
  const stretch = Math.max(1, SHORTEST_ENVELOPE / (sliders.env_attack + sustain + sliders.env_decay));
  const frames = (slider: number): number => (slider * stretch) ** 2 * 1e5;
  return {
    env_attack: frames(sliders.env_attack),
    env_sustain: frames(sustain),
    env_decay: frames(sliders.env_decay) + EXTRA_DECAY_FRAMES,
  };
}

export function fromAs3sfxr(text: string, path: string): Sfxr {
  const sliders = slidersOf(fieldsOf(text, path), path);
  const { patch } = fromSliders(sliders, {}, path);
  const values = { ...patch.values, ...envelopeOf(sliders), pha_ramp: 0.2 * sliders.pha_ramp ** 3 };
  // An idle flanger doubles the signal in our synthesizer, as in jsfxr. as3sfxr bypasses it, so halve the gain.
  const flanged = sliders.pha_offset !== 0 || sliders.pha_ramp !== 0;
  const gain = sliders.sound_vol ** 2 / (flanged ? 1 : 2);
  return { kind: "sfxr", patch: { ...patch, values, gain, as3sfxr: true } };
}
