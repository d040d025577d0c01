// Upper limits on sizes, counts and durations.

const MB = 1024 * 1024;

/** All are well above real use. docs/sounds.md lists most of them. */
export const LIMITS = {
  /** The envelope of one sfxr sound. */
  sfxrSeconds: 120,
  /** One tone, melody, delay or glide, and what `render` writes. */
  seconds: 3600,
  /** Sounds in one description. */
  sounds: 4096,
  /** Sounds in one description, after named sounds are expanded. */
  expandedSounds: 50000,
  /** Notes and rests in one part of a melody. */
  notes: 20000,
  /** Notes, rests and other commands in all the melodies of a sound that is given in a call. */
  commands: 2000000,
  melodyCharacters: 16000000,
  nesting: 16,
  /** Sounds that one call starts together. */
  chord: 64,
  /** Calls in `mix` mode that play at once on one voice. Beyond that, the oldest is stopped. */
  mixed: 32,
  /** Sounds playing at once, over all voices. */
  polyphony: 256,
  /** Calls waiting on one voice. */
  queue: 4096,
  /** Voices in use at once. */
  voices: 64,
  /** Long files playing at once. */
  streams: 4,
  audioFileBytes: 1024 * MB,
  textBytes: MB,
  bufferBytes: 32 * MB,
  /** The audio that one sound's files, samples and speech keep in memory. */
  soundBytes: 512 * MB,
  /** The files that a pack's manifest names. */
  packFiles: 10000,
  /** A zipped pack's files, and their size when unpacked. */
  zipFiles: 4096,
  zipBytes: 256 * MB,
  /** Keystroke samples that stay in memory. Any more are loaded when their key is typed. */
  preloadedBytes: 16 * MB,
  speechCharacters: 4000,
  /** How long a speech engine, a decoder or a file system may go without progress. */
  hangSeconds: 10,
  /**
   * How long a wait for a sound may go without progress. With polling and the reply to the editor added, it outlasts
   * its sound by less than 1.5 s. Tests raise the limit, so that a slow machine cannot reach it.
   */
  stallMs: Number(process.env.PLAYER_ONE_STALL_MS) || 1200,
} as const;

/** For the editors that `player-one ssh` and `player-one serve` play for. docs/remote.md lists them. */
export const REMOTE_LIMITS = {
  /** Editors that one command serves at once. The other limits are for each editor. */
  editors: 32,
  messageBytes: 4 * MB,
  messagesPerSecond: 2000,
  bytesPerSecond: 4 * MB,
  /** The resident size of its host. Half of it may be JavaScript's heap. */
  memoryBytes: 512 * MB,
  cacheMegabytes: 64,
} as const;
