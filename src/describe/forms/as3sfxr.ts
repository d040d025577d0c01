import { Fault } from "../../base/fault.ts";
import { toNumber } from "../fields.ts";
import { PARAMETER_NAMES } from "../sfxr/parameters.ts";
import { DEFAULT_SLIDERS, SLIDER, type Sliders, withPlainSawtooth } from "../sfxr/sliders.ts";

const ORDER = ["wave_type", ...PARAMETER_NAMES, "sound_vol"] as const;

/** Numbers between commas, bare or as a JavaScript array. bfxr's text looks alike, and may end in words. */
export function isAs3sfxr(text: string): boolean {
  return /^\[?[-+\d\s.e"']*,[-+\d\s.e"']*,/i.test(text);
}

export function fromAs3sfxr(text: string, path: string): Sliders {
  const values = text
    .replace(/^\[|\]$/g, "")
    .split(",")
    .map((value) => value.trim().replace(/^(["'])(.*)\1$/, "$2"));
  if (values.length === ORDER.length + 1 && values.at(-1) === "") values.pop();
  if (values.length >= 30 && values.length < 70) {
    throw new Fault(path, "this is bfxr text, a format that player-one does not read; export a WAV file from bfxr");
  }
  if (values.length !== ORDER.length) {
    throw new Fault(path, `as3sfxr text has ${ORDER.length} fields, and this has ${values.length}`);
  }
  const sliders = { ...DEFAULT_SLIDERS };
  ORDER.forEach((name, i) => {
    const bounds = i === 0 ? { min: 0, max: 3, whole: true } : name === "sound_vol" ? { min: 0, max: 4 } : SLIDER;
    sliders[name] = toNumber(values[i] || 0, bounds, `${path} (field ${i + 1}, ${name})`);
  });
  // as3sfxr's gain is the square of its volume. At jsfxr's, most of its sounds would clip.
  return withPlainSawtooth({ ...sliders, sound_vol: Math.log1p(sliders.sound_vol ** 2) });
}
