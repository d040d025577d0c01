// Turns a pack into theme entries, in the form that users write.
import type { Pack } from "./pack.ts";

export interface PackEntry {
  event?: string;
  signal?: string;
  /** Or else a name of the mixer, from which the shim makes the entry. */
  name?: string;
  sound: unknown;
  voice?: string;
  callback?: "mix";
  volume?: number;
}

const KEYSTROKE_SIGNALS = [
  { signal: "key", field: "keys" },
  { signal: "mouse_button", field: "buttons" },
] as const;

/** The placeholder in lua/player-one/features/packs/init.lua lists the same events and signals. */
const CESP_TRIGGERS = [
  { event: "VimEnter", category: "session.start" },
  { event: "VimLeavePre", category: "session.end" },
  { signal: "command_success", category: "task.complete" },
  { signal: "command_failure", category: "task.error" },
  { signal: "assistant_done", category: "task.complete" },
  { signal: "attention", category: "input.required" },
];

/** Keystrokes overlap. CESP sounds, which are often speech, share one voice, so that each interrupts the last. */
export function themeEntries(pack: Pack): PackEntry[] {
  const entries: PackEntry[] = [];
  const volume = pack.volume === undefined ? {} : { volume: pack.volume };
  for (const { signal, field } of KEYSTROKE_SIGNALS) {
    if (pack[field])
      entries.push({ signal, sound: { by_key: pack[field] }, voice: "strokes", callback: "mix", ...volume });
  }
  for (const { category, ...trigger } of CESP_TRIGGERS) {
    const sound = pack.categories?.[category];
    if (sound) entries.push({ ...trigger, sound, voice: "news" });
  }
  for (const [name, sound] of Object.entries(pack.sounds ?? {})) entries.push({ name, sound });
  return entries;
}
