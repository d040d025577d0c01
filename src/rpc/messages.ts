// The types of all messages between the shim and the host. The shim's side is lua/player-one/host/channel.lua.
// A change that an earlier host or shim would misread needs a new number in lua/player-one/host/protocol.lua.
// An argument is `unknown` if it is a user's value, which the host validates.
import type { PcmFormat } from "../base/pcm.ts";
import type { Seconds } from "../base/units.ts";
import type { Table } from "../describe/fields.ts";
import type { Mode } from "../describe/options.ts";
import type { LeadIn } from "../engine/alerts.ts";
import type { ExportedTheme, Layer } from "../engine/export-theme.ts";
import type { SilenceState } from "../engine/silence.ts";
import type { BuildStatus } from "../install/installation.ts";
import type { Level } from "../mic/microphone.ts";
import type { Problem } from "../output/diagnose.ts";
import type { OutputStatus } from "../output/output-manager.ts";
import type { PackEntry } from "../packs/theme-entries.ts";
import type { Speaker } from "../speech/engines.ts";
import type { StudioReply, StudioRequest } from "../studio/run.ts";

/** `reply` is the id for the reply, or 0 if the shim wants none. */
export type Message =
  /** The last three are the arguments of the launcher's `chooseBuild`. */
  | [method: "start", reply: 0, token: number, savedFolder: string, build: string, editorPid: number, protocol: number]
  | [method: "quit", reply: 0]
  /** Aborts the request with this reply id. */
  | [method: "abort", reply: 0, id: number]
  | [method: keyof Requests, reply: number, ...args: unknown[]];

/** The messages between `start` and `quit`. A handler's result or error is the reply. */
export type Requests = SystemRequests &
  SharedRequests &
  PlayingRequests &
  ControlRequests &
  LibraryRequests &
  StudioRequests;

/** The `this` of a handler that may take long. */
export interface Abortable {
  /** Fires when the shim aborts the request, or the editor exits. */
  signal: AbortSignal;
}

export interface SystemRequests {
  configure(settings: Settings): void;
  status(): Promise<Status>;
  diagnose(): Promise<Diagnosis>;
  build_status(): BuildStatus;
  /** In MB. */
  cache_use(): number;
  clear_cache(): void;
  ping(): true;
  speakers(this: Abortable): Promise<Speaker[]>;
  mic_start(device: string | null): Promise<void>;
  mic_stop(): void;
}

export interface SharedRequests {
  /** Without a duration, the mute lasts until `unmute`. */
  mute(duration: unknown): Promise<void>;
  unmute(): Promise<void>;
  /** Asks for a `kept_changed` event whenever this file may have changed. */
  watch_kept(file: string): void;
}

export interface PlayingRequests {
  /** Resolves to how many of the entries can play. */
  theme(entries: EntrySpec[]): Promise<number>;
  /** `at` is in milliseconds of the wall clock. `key` is the name of the key, for a keystroke entry. */
  trigger(entry: number, at: number, key?: string | null, gain?: number, isAlert?: boolean): void;
  play(call: Call): void;
  /** Resolves to true when the sound has been heard, or to false if it is still loading. Fails if playback stalls. */
  play_and_wait(call: Call): Promise<boolean>;
  /** Resolves when the call with this id is over: to whether it has played to its end. It must have `has_on_end`. */
  await_end(id: number): Promise<boolean>;
  /** The editor is exiting, and these voices have sounds from its exit. Resolves when it may go. */
  shutdown(voices: unknown[], canOutlive: boolean): Promise<void>;
  /** Stops one voice, or all if that is null. */
  stop(voice: unknown): void;
  release(): void;
  state(voice: string): { playing: boolean; paused: boolean };
  pause(voice: string, paused: boolean): void;
  voice(name: unknown, settings: unknown): void;
  render(this: Abortable, sound: unknown, path: unknown, opts: unknown): Promise<void>;
}

/** These control a handle. The id of a sound that has ended is ignored. */
export interface ControlRequests {
  set(id: number, changes: Table): void;
  glide(id: number, name: GlideName, target: unknown, duration: unknown): void;
  cancel_glides(id: number, names: GlideName[]): void;
  stop_handle(id: number): void;
  /** The handle's fields, or null once it has ended. */
  inspect(id: number): Promise<Table | null>;
}

export interface LibraryRequests {
  define(name: unknown, sound: unknown): void;
  undefine(name: string): void;
  sounds(): Table;
  sound_names(): string[];
  /** The sound that a command's argument stands for. */
  read_argument(text: string): string | { file: string };
  /** Resolves to false if the name is taken. */
  save(name: unknown, sound: unknown, replace: boolean): Promise<boolean>;
  unsave(name: unknown): Promise<void>;
  export_sounds(path: unknown): Promise<boolean>;
  /** Validates the whole file, and returns its sounds for the shim to define. */
  read_sounds(path: unknown): Table;
  /** `cache` is the folder into which zips are unpacked. `names` are those of the mixer's sounds. */
  read_pack(this: Abortable, path: string, cache: string, names: string[]): Promise<PackEntry[]>;
  /** Fills a new folder with the theme's files. The other arguments are those of `read_pack`. */
  export_theme(
    this: Abortable,
    layers: Layer[],
    folder: string,
    cache: string,
    names: string[],
  ): Promise<ExportedTheme>;
  /** Sets the file with a buffer's samples. Null frees the buffer. */
  buffer(id: number, file: string | null, format: PcmFormat): void;
  /** Renders a sound to raw samples in a file, for a buffer to read. */
  render_pcm(this: Abortable, sound: unknown, opts: unknown, file: string): Promise<PcmFormat>;
}

export interface StudioRequests {
  presets(): string[];
  /** One key, paste, answer or redraw in the studio's window. */
  studio(this: Abortable, request: StudioRequest): Promise<StudioReply>;
  encode(this: Abortable, sound: unknown, format: unknown): Promise<string>;
  /** Resolves to a jsfxr table. */
  mutate(this: Abortable, sound: unknown): Promise<Table>;
}

/**
 * Only the host of a remote editor has these. For that editor, `start` carries its wall clock and its socket's name, and
 * `read_pack` takes a name, and resolves to false if no such pack is installed. src/remote/ has the other differences.
 */
export interface RemoteRequests {
  installed_packs(): string[];
}

/** The events that the host sends to the shim. */
export interface Events {
  /** `build` is the folder of this host's bundles. */
  ready: [build: string];
  /** How many messages the host has read. */
  ack: [count: number];
  reply: [id: number, ok: boolean, resultOrCause: unknown];
  error: [message: string];
  warning: [message: string];
  /** An error or a warning about an entry of the theme. */
  entry_problem: [entry: number, severity: "error" | "warn", message: string];
  log: [line: string];
  /** No output works. `canFetchOutputs` says that a build would install the missing packages. */
  no_output: [failures: OutputStatus["passed_over"], canFetchOutputs: boolean];
  /** The host starts or ends a blocking call, which never returns if the device is frozen. */
  blocked: [isBlocked: boolean];
  /** Sent after `configure`, and at each change. */
  silence: [state: SilenceState];
  kept_changed: [];
  mic_level: [level: Level];
  mic_closed: [cause: string];
}

export type Emit = <Name extends keyof Events>(event: Name, ...args: Events[Name]) => void;

/** The options that concern the host. The shim has validated them. */
export interface Settings {
  output: unknown;
  /** The editor has recorded to the output's file before, through this host or an earlier one. */
  continues_recording?: boolean;
  device?: string;
  release_after: Seconds;
  master_volume: number;
  cache_size: number;
  lead_in: LeadIn;
  quiet_calls: boolean;
  /** For the names of the streams in the system's mixer. */
  editor_name: string;
}

export interface Diagnosis {
  /** Why the output may be inaudible. */
  problems: Problem[];
  /** Why `quiet.calls` cannot work, if it is on and cannot. */
  calls_problem: string | false;
}

export interface Status {
  pid: number;
  node: string;
  /** In MB, as the cache's figures are. */
  memory: number;
  output?: OutputStatus;
  cache: { limit: number; used: number };
  /** Whether a sound is playing, queued or loading. */
  playing: boolean;
}

export interface EntrySpec {
  id: number;
  /** Such as `theme[3]`. */
  path: string;
  sound?: unknown;
  opts: unknown;
  mode: Mode;
  /** It plays at every key, so its files are kept in memory. */
  is_keystroke?: boolean;
  /** Its files are decoded only when they play, since a voice pack has many that never will. */
  on_demand?: boolean;
}

/** A call of a playing function. */
export interface Call {
  /** The id of its handle. */
  id: number;
  mode: Mode;
  sound: unknown;
  opts: unknown;
  /** When it was made, in milliseconds of the wall clock. */
  at: number;
  /** The theme entry whose callback made it, and which run of that callback. */
  entry?: number;
  invocation?: number;
  /** The name of the key, for a keystroke entry. */
  key?: string;
  /** Its entry's level. It is separate from the handle's volume. */
  gain?: number;
  /** It is a start-up sound, which may wait for the host. */
  is_startup?: boolean;
  /** It is for a result or for attention, and waits for the alerts of other editors. */
  is_alert?: boolean;
  /** It is a built-in theme's or a pack's start or quit sound, which editors play only once between them. */
  is_greeting?: boolean;
  held?: boolean;
  /** `await_end` follows. */
  has_on_end?: boolean;
}

export type GlideName = "volume" | "pitch" | "pan";
