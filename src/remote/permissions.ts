// What a remote editor may ask of the desktop: to make sound, and nothing else. Whatever these lists do not allow is
// refused, so a new request, kind of sound or studio command stays refused until it is added here.
import { UserError } from "../base/errors.ts";
import { REMOTE_LIMITS } from "../base/limits.ts";
import { Fields, toNumber, toTable } from "../describe/fields.ts";
import type { Description } from "../describe/sound.ts";
import type { PackEntry } from "../packs/theme-entries.ts";
import type { Context, Dispatch, Restrictions } from "../rpc/context.ts";
import type { RemoteRequests, Requests, Settings, Status } from "../rpc/messages.ts";
import type { HostCommand } from "../studio/update.ts";
import type { EditorClock } from "./clock.ts";
import { installedPacks, readInstalledPack } from "./installed-packs.ts";

/** The options of `player-one serve` and `player-one ssh`. They replace the editor's. */
export type DesktopSettings = Pick<Settings, "output" | "device"> & {
  /** The file name of the socket on the server, which an editor must know. Any user can connect to a port. */
  socketName?: string;
};

/** What a rule can use. `forward` calls the request's usual handler. */
interface Services {
  forward(...args: unknown[]): unknown;
  context: Context;
  clock: EditorClock;
  /** Makes the editor's settings safe. */
  settingsFor(raw: unknown): Settings;
}

type Rule = (args: unknown[], services: Services) => unknown;

/** An alert is worth hearing after a stall of the link, unlike a key's sound. */
const MAX_ALERT_DELAY_MS = 30000;
const MAX_NAME_LENGTH = 100;
const MAX_SOUND_NAMES = 200;
const TIMESTAMP = { min: 0, max: Number.MAX_SAFE_INTEGER };

const refusal = (what: string, remedy?: string): string =>
  `a remote editor cannot ${what}${remedy ? `; ${remedy}` : ""}`;

const allow: Rule = (args, { forward }) => forward(...args);

/** For requests that the editor sends automatically, where a refusal would show a needless error. */
const ignore: Rule = () => undefined;

const refuse =
  (what: string, remedy?: string): Rule =>
  () => {
    throw new UserError("", refusal(what, remedy));
  };

const refuseUnlisted = refuse("ask for that", "if the plugin here is newer, update it on the desktop");

function desktopTime(timestamp: unknown, isAlert: unknown, clock: EditorClock): number {
  const now = Date.now();
  const at = clock.toDesktop(toNumber(timestamp, TIMESTAMP, "at"), now);
  return isAlert && now - at < MAX_ALERT_DELAY_MS ? now : at;
}

const allowCall: Rule = ([raw], { forward, clock }) => {
  const call = toTable(raw, "call");
  return forward({ ...call, at: desktopTime(call.at, call.is_alert, clock) });
};

function safeSettings(raw: unknown, desktop: DesktopSettings): Settings {
  const fields = new Fields(toTable(raw, "settings"), "");
  const cacheSize = fields.number("cache_size", { min: 0, max: Infinity }) ?? 0;
  return {
    output: desktop.output,
    device: desktop.device,
    master_volume: fields.number("master_volume", { min: 0, max: 1 }) ?? 0,
    release_after: fields.number("release_after", { min: 0, max: 86400 }) ?? 0,
    cache_size: Math.min(cacheSize, REMOTE_LIMITS.cacheMegabytes),
    lead_in: fields.table.lead_in === "auto" ? "auto" : (fields.number("lead_in", { min: 0, max: 3 }) ?? 0),
    quiet_calls: fields.boolean("quiet_calls") ?? false,
    editor_name: `Remote ${fields.string("editor_name")?.slice(0, MAX_NAME_LENGTH)}`.replace(/\p{Cc}/gu, " "),
  };
}

const SAVE_ON_DESKTOP = refuse("change saved sounds", "do that in an editor on the desktop");

const RULES: Record<keyof Requests | keyof RemoteRequests, Rule> = {
  configure: ([settings], { forward, settingsFor }) => forward(settingsFor(settings)),
  async status(_, { forward }) {
    const status = (await forward()) as Status;
    return { ...status, output: status.output && { ...status.output, devices: [] } };
  },
  diagnose: allow,
  cache_use: allow,
  clear_cache: allow,
  ping: allow,
  speakers: allow,
  build_status: refuse("build the desktop's host"),
  mic_start: refuse("open the microphone"),
  mic_stop: ignore,

  mute: refuse("mute the desktop", 'run "player-one mute" there, or :PlayerOne disable here'),
  unmute: refuse("unmute the desktop", 'run "player-one unmute" there'),
  watch_kept: ignore,

  theme: allow,
  trigger: ([entry, at, key, gain, isAlert], { forward, clock }) =>
    forward(entry, desktopTime(at, isAlert, clock), key, gain, isAlert),
  play: allowCall,
  play_and_wait: allowCall,
  await_end: allow,
  shutdown: allow,
  stop: allow,
  release: allow,
  state: allow,
  pause: allow,
  voice: allow,
  render: refuse("render to a file"),

  set: allow,
  glide: allow,
  cancel_glides: allow,
  stop_handle: allow,
  inspect: allow,

  define: allow,
  undefine: allow,
  sounds(_, { context: { preparer } }) {
    // A saved sound may hold paths, so its name stands for it.
    const { named } = preparer;
    return Object.fromEntries([...named.all()].map(([name, raw]) => [name, named.isInstalled(name) ? name : raw]));
  },
  sound_names: allow,
  save: SAVE_ON_DESKTOP,
  unsave: SAVE_ON_DESKTOP,
  export_sounds: refuse("export sounds"),
  read_argument: allow,
  read_sounds: refuse("import sounds"),
  installed_packs: () => [...installedPacks().keys()],
  read_pack([name, , sounds], { forward, context }) {
    const soundNames = Array.isArray(sounds) ? sounds.slice(0, MAX_SOUND_NAMES).map(String) : [];
    const read = (path: string, cache: string) => forward(path, cache, soundNames) as Promise<PackEntry[]>;
    return readInstalledPack(String(name), context.preparer.named, read);
  },
  export_theme: refuse("export a theme", "do that in an editor on the desktop"),
  // Playing the buffer gives the message.
  buffer: ignore,
  render_pcm: refuse("use buffers"),

  presets: allow,
  studio: allow,
  encode: allow,
  mutate: allow,
};

/** None of these refers to anything outside the message, except a name, which is looked up among sounds alone. */
const ALLOWED_SOUNDS: Description["kind"][] = [
  ...(["sfxr", "tone", "melody", "samples", "speech"] as const),
  ...(["chord", "sequence", "list", "choice", "keys", "seeded", "random", "name"] as const),
];

function checkSound(sound: Description): void {
  if (ALLOWED_SOUNDS.includes(sound.kind)) return;
  const path = "path" in sound ? sound.path : "sound";
  if (sound.kind === "buffer") throw new UserError(path, refusal("use buffers"));
  throw new UserError(path, refusal("play files", "save the sound on the desktop, and use its name"));
}

function checkStudioCommand({ type }: HostCommand): void {
  if (type === "load" || type === "play") return;
  throw new UserError("", refusal("save sounds or write files", "yank the sound instead"));
}

export function remoteRestrictions(clock: EditorClock, desktop: DesktopSettings): Restrictions {
  let releaseAfter: number | undefined;
  function settingsFor(raw: unknown): Settings {
    const settings = safeSettings(raw, desktop);
    // Each change would open the output anew, which may start a process.
    releaseAfter ??= settings.release_after;
    return { ...settings, release_after: releaseAfter };
  }
  const restrict =
    (dispatch: Dispatch, context: Context): Dispatch =>
    (method, args, request) => {
      const rule = Object.hasOwn(RULES, method) ? RULES[method] : refuseUnlisted;
      const forward = (...allowed: unknown[]): unknown => dispatch(method, allowed, request);
      return rule(args, { forward, context, clock, settingsFor });
    };
  return { restrict, checkSound, checkStudioCommand };
}
