// A remote editor can make sound, and nothing else. Every request and every form of sound is tried here.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { later, scratch } from "../../support/cleanup.ts";
import {
  EditorClock,
  encodeState,
  FORMS,
  filterEvents,
  Preparer,
  remoteRestrictions,
  requestNames,
  Session,
} from "../../support/host-internals.ts";
import { folderOf, tones } from "../../support/packs.ts";
import { newDesktopUser } from "../../support/remote.ts";

const REFUSED = /a remote editor cannot/;
const SETTINGS = { master_volume: 0.5, release_after: 20, cache_size: 8, lead_in: 0, editor_name: "Neovim" };
const restrictions = () => remoteRestrictions(new EditorClock(0, 0), { output: "none" });

/** A remote editor's session in this process. `folder` is on the desktop, and none of the editor's business. */
function connect() {
  const user = newDesktopUser();
  for (const [name, value] of Object.entries({ ...user, USERPROFILE: user.HOME })) vi.stubEnv(name, value);
  later(() => vi.unstubAllEnvs());
  const [saved, folder] = [join(scratch(), "sounds"), scratch()];
  const events: unknown[][] = [];
  const waiting = new Map<unknown, (reply: { ok: boolean; result: unknown }) => void>();
  function onEvent(event: unknown[]) {
    if (event[0] === "reply") waiting.get(event[1])({ ok: event[2], result: event[3] });
    else events.push(event);
  }
  const build = { status: () => ({}), canFetchOutputs: () => false, releaseBuild() {} };
  const session = new Session(filterEvents(onEvent, new EditorClock(0, 0)), saved, build, restrictions());
  later(() => session.close());
  const ask = (method: string, ...args: unknown[]) =>
    new Promise<{ ok: boolean; result: unknown }>((resolve) => {
      waiting.set(waiting.size + 1, resolve);
      session.handle(method, waiting.size, args);
    });
  const play = (sound: unknown) => ask("play_and_wait", { id: 1, mode: "play_async", sound, at: Date.now() });
  void ask("configure", SETTINGS);
  return { ask, play, events, saved, folder, home: user.HOME };
}

function saveOnDesktop(saved: string, name: string, sound: unknown) {
  const file = { format: "player-one-sounds", version: 1, sounds: { [name]: sound } };
  folderOf({ [`sound-${name}.json`]: file }, saved);
}

const studioRequest = (input: object, folder: string, state?: object) => ({
  ...{ input, folder, state: state && encodeState(state), voice: "studio", register: '"', can_apply: false },
  viewport: { width: 80, height: 20, ambiguous_is_wide: false },
});

const ALLOWED = `configure status diagnose cache_use clear_cache ping speakers theme trigger play play_and_wait shutdown
  stop release state pause voice set glide cancel_glides stop_handle inspect define undefine sounds read_pack
  installed_packs read_argument presets studio encode mutate await_end sound_names`.split(/\s+/);
const IGNORED = ["mic_stop", "watch_kept", "buffer"];
const FORBIDDEN = `build_status mic_start mute unmute render save unsave export_sounds read_sounds render_pcm
  export_theme`.split(/\s+/);

describe("requests", () => {
  test("each one is listed here", () => {
    expect([...ALLOWED, ...IGNORED, ...FORBIDDEN].sort()).toEqual(requestNames().sort());
  });

  test.each([...FORBIDDEN, "added_later", "constructor", "__proto__", "start"])("%s is refused", async (method) => {
    expect(await connect().ask(method, "hit", "x.wav")).toEqual({ ok: false, result: expect.stringMatching(REFUSED) });
  });

  test("one that the host has, but the list has not, is refused", () => {
    const handler = vi.fn();
    expect(() => restrictions().restrict(handler, {})("added_later", [])).toThrow(REFUSED);
    expect(handler).not.toHaveBeenCalled();
  });

  /** The ways to name a file, in each place where a request takes a value. */
  function hostileArguments(path: string, folder: string): unknown[][] {
    const sounds = [path, { file: path }, JSON.stringify({ file: path }), { file: path, mml: ["C", "E"] }];
    return [
      [path, folder],
      [1, path, { rate: 8000, channels: 1, bits: 8 }],
      [{ ...SETTINGS, output: { file: path }, device: path }],
      ...sounds.flatMap((sound) => [
        [sound, path, {}],
        ["name", sound, true],
        [[{ id: 1, path, sound, mode: "play", opts: { pack: { path, normalize: true } } }]],
        [{ id: 1, mode: "play_async", sound, opts: { pitch: 16 }, at: Date.now() }],
        [studioRequest({ type: "open", sound }, folder)],
      ]),
    ];
  }

  // `speakers` takes no argument, and would start the speech engine.
  test.each(requestNames().filter((name) => name !== "speakers"))(
    "%s neither reads, writes nor reveals a file",
    async (method) => {
      const { ask, events, folder, home } = connect();
      const path = join(folder, "secret.json");
      async function tryAll() {
        const replies = [];
        for (const args of hostileArguments(path, folder)) replies.push(await ask(method, ...args));
        expect(JSON.stringify([replies, events])).not.toContain("7777");
        return replies.map(({ ok, result }) => (ok ? typeof result : result));
      }
      writeFileSync(path, JSON.stringify([{ base_freq: 7777 }, { base_freq: 7777 }]));
      const withFile = await tryAll();
      rmSync(path);
      expect(await tryAll()).toEqual(withFile);
      const isStateFolder = (name: string) => /^state([\\/]player-one)?$/.test(name);
      const created = readdirSync(home, { recursive: true }).filter((name) => !isStateFolder(name));
      expect([readdirSync(folder), created]).toEqual([[], []]);
    },
  );

  test("the desktop chooses the output, and bounds the cache", async () => {
    const { ask } = connect();
    await ask("configure", { ...SETTINGS, output: "speaker", device: "x", cache_size: 4096 });
    expect((await ask("status")).result).toMatchObject({ output: { name: "none", devices: [] }, cache: { limit: 64 } });
    expect(await ask("configure", { ...SETTINGS, master_volume: 50 })).toMatchObject({ ok: false });
  });

  test.each([
    ["a key's sound", false, 5000, 5000],
    ["an alert", true, 5000, 0],
    ["an alert", true, 40000, 40000],
  ])("%s (%s) that the link has delayed by %d ms counts as %d ms old", (_, isAlert, delay, age) => {
    vi.useFakeTimers({ toFake: ["Date"] });
    later(() => vi.useRealTimers());
    const handler = vi.fn();
    const clock = { toDesktop: (at: number) => at };
    const dispatch = remoteRestrictions(clock, { output: "none" }).restrict(handler, {});
    dispatch("trigger", [1, Date.now() - delay, "a", 1, isAlert]);
    dispatch("play", [{ at: Date.now() - delay, is_alert: isAlert }]);
    const [[, [, at]], [, [call]]] = handler.mock.calls;
    expect([Date.now() - at, Date.now() - call.at]).toEqual([age, age]);
  });

  test("the status does not list the desktop's devices", async () => {
    const dispatch = restrictions().restrict(() => ({ output: { working: true, devices: ["Headset"] } }), {});
    expect(await dispatch("status", [])).toEqual({ output: { working: true, devices: [] } });
  });

  test("it cannot make the desktop open its output again and again", () => {
    const handler = vi.fn();
    const dispatch = restrictions().restrict(handler, {});
    for (const release_after of [5, 6]) dispatch("configure", [{ ...SETTINGS, release_after }]);
    expect(handler.mock.calls.map(([, [settings]]) => settings.release_after)).toEqual([5, 5]);
  });

  test.each(["path", "name"])("the studio refuses to store a sound under a %s", async (type) => {
    const { ask, folder, saved } = connect();
    const version = { sound: "hit", notes: [{ path: [], sliders: { p_base_freq: 0.3 } }], isSaved: true };
    const state = { versions: [version], version: 0, note: 0, slider: 0, message: "", question: { type } };
    const { result } = await ask("studio", studioRequest({ type: "answer", text: "x.wav" }, folder, state));
    expect(result.command).toEqual({ type: "error", message: expect.stringMatching(REFUSED) });
    expect([readdirSync(folder), readdirSync(join(saved, ".."))]).toEqual([[], []]);
  });

  test("the log and the build's folder stay on the desktop", async () => {
    const { ask, events } = connect();
    await ask("status");
    expect(events.filter(([name]) => name !== "silence")).toEqual([["ready", ""]]);
  });
});

describe("sounds", () => {
  const ALLOWED_FORMS = [
    { preset: "hit" },
    { tone: 440 },
    { mml: ["C", "E"] },
    { speech: "hello" },
    { pcm_base64: "AAAAAA==" },
    { p_base_freq: 0.3 },
    { Waveform: 1 },
    { base_freq: 440 },
  ];
  const REFUSED_FORMS = [{ file: "/x.wav" }, { buffer: 1 }];

  /** Every way to hold one sound inside another. "mine" is defined as the sound itself. */
  const containing = (sound: object) => [
    ...[sound, [sound], JSON.stringify(sound), "mine", { ...sound, seed: 1 }],
    ...[{ chord: [sound] }, { sequence: [sound] }, { one_of: [sound] }, { by_key: { other: sound } }],
  ];

  function resolverFor(sound: object) {
    const ignore = () => {};
    const preparer = new Preparer(scratch(), ignore, ignore, { checkSound: restrictions().checkSound });
    preparer.named.define("mine", sound);
    return (raw: unknown) => preparer.resolver.resolve(preparer.parse(raw, "sound"), "sound", { lists: "chord" });
  }

  test("each form is listed here", () => {
    const formOf = (sound: object) => FORMS.findIndex((form) => Object.keys(sound).some(form.isMarkerKey));
    // A table without a marker key is in real units, the last form.
    const covered = [...ALLOWED_FORMS, ...REFUSED_FORMS].map((sound) => FORMS.at(formOf(sound)));
    expect(new Set(covered)).toEqual(new Set(FORMS));
  });

  test.each(ALLOWED_FORMS)("%j is allowed", (sound) => {
    for (const raw of containing(sound)) expect(resolverFor(sound)(raw)).toHaveProperty("kind");
  });

  test.each([...REFUSED_FORMS, { file: "/x.wav", from: { min: 0, max: 1 } }])("%j is refused anywhere", (sound) => {
    for (const raw of containing(sound)) expect(() => resolverFor(sound)(raw), JSON.stringify(raw)).toThrow(REFUSED);
  });

  test("a kind that is added later is refused", () => {
    expect(() => restrictions().checkSound({ kind: "url" })).toThrow(REFUSED);
  });

  test("a saved sound may play a file, but neither shows its path nor lends its right to a defined name", async () => {
    const { ask, play, saved, folder } = connect();
    const file = join(folder, "a.wav");
    writeFileSync(file, tones([500], 0.01));
    saveOnDesktop(saved, "bell", { file });
    saveOnDesktop(saved, "twice", ["bell", "bell"]);
    expect([(await play("twice")).ok, (await ask("sounds")).result]).toEqual([true, { bell: "bell", twice: "twice" }]);
    await ask("define", "bell", { file });
    expect(await play("twice")).toEqual({ ok: false, result: expect.stringMatching(REFUSED) });
  });

  test("a pack is read by its name alone, and its entries hold no path", async () => {
    const { ask, play, folder, home } = connect();
    const files = { "config.json": { defines: { 30: "a.wav" } }, "a.wav": tones([500], 0.01) };
    mkdirSync(join(home, ".openpeon"));
    folderOf(files, join(home, ".openpeon", "packs", "cherry"));
    const elsewhere = folderOf(files, join(folder, "other"));
    expect((await ask("installed_packs")).result).toEqual(["cherry"]);
    for (const name of [elsewhere, "../packs/cherry", "cherry/", ".", ""]) {
      expect(await ask("read_pack", name, folder), name).toEqual({ ok: true, result: false });
    }
    const { result: entries } = await ask("read_pack", "cherry", folder);
    expect(entries).toMatchObject([{ signal: "key", sound: "pack cherry: key" }]);
    expect((await play(entries[0].sound)).ok).toBe(true);
  });
});
