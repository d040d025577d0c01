// All that tests import of the host's code. When that code is moved or renamed, only this file has to follow.
import { readFileSync } from "node:fs";

export { claim, claimedBuilds, release } from "../../rplugin/node/player-one/builds.js";
export { describeInputs } from "../../scripts/build/inputs.mjs";
export { UserError } from "../../src/base/errors.ts";
export { encodePcm, wavHeader } from "../../src/base/pcm.ts";
export { Random } from "../../src/base/random.ts";
export { checksum } from "../../src/decode/crc.ts";
export { UnsupportedFormatError } from "../../src/decode/errors.ts";
export { identify } from "../../src/decode/identify.ts";
export { openTrack } from "../../src/decode/open-track.ts";
export { TrackReader } from "../../src/decode/track-reader.ts";
export { optionFields, readOptions } from "../../src/describe/options.ts";
export { FORMS, parse } from "../../src/describe/parse.ts";
export { PARAMETER_NAMES, PARAMETERS } from "../../src/describe/sfxr/parameters.ts";
export { generate, PRESETS } from "../../src/describe/sfxr/presets.ts";
export { readExportFile } from "../../src/engine/export-file.ts";
export { Loader } from "../../src/engine/loader.ts";
export { Preparer } from "../../src/engine/preparer.ts";
export { render, writeWav } from "../../src/engine/render.ts";
export { watchForChanges } from "../../src/files/watch.ts";
export { writeAtomically } from "../../src/files/write.ts";
export { hasChangedSince } from "../../src/install/installation.ts";
export { Buses } from "../../src/mix/buses.ts";
export { Mixer } from "../../src/mix/mixer.ts";
export { AdaptiveBuffer } from "../../src/output/adaptive-buffer.ts";
export { findCall } from "../../src/output/pulse/calls.ts";
export { keyPosition } from "../../src/packs/key-position.ts";
export { pathSegments } from "../../src/packs/pack.ts";
export { readManifest, readPack } from "../../src/packs/read-pack.ts";
export { themeEntries } from "../../src/packs/theme-entries.ts";
export { EditorClock } from "../../src/remote/clock.ts";
export { filterEvents } from "../../src/remote/events.ts";
export { encodeFrame, FrameDecoder } from "../../src/remote/frames.ts";
export { remoteRestrictions } from "../../src/remote/permissions.ts";
export { MemoryLimit, RateLimit } from "../../src/remote/quotas.ts";
export { Session } from "../../src/rpc/session.ts";
export { Playback } from "../../src/schedule/playback.ts";
export { Scheduler } from "../../src/schedule/scheduler.ts";
export { AlertLock } from "../../src/shared/alert-lock.ts";
export { toDuration } from "../../src/shared/duration.ts";
export { SharedMute } from "../../src/shared/mute.ts";
export { ENGINE } from "../../src/speech/engines.ts";
export { exportText } from "../../src/studio/export.ts";
export { firstNote, splitNotes } from "../../src/studio/notes.ts";
export { renderScreen } from "../../src/studio/render.ts";
export { currentNote, currentVersion, decodeState, encodeState } from "../../src/studio/state.ts";
export { update } from "../../src/studio/update.ts";
export { SoundCache } from "../../src/synth/cache.ts";
export type { Recording } from "../../src/synth/source.ts";

/** The name of every request that a shim can send. */
export const requestNames = (): string[] =>
  [...readFileSync("src/rpc/messages.ts", "utf8").matchAll(/^ {2}(\w+)\(/gm)].map(([, name]) => name);
export { soundOfArgument } from "../../src/describe/argument.ts";
