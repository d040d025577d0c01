// A stream to a sound server, which is imitated here.
import { EventEmitter } from "node:events";
import { expect, test, vi } from "vitest";
import { openStream } from "../../support/host-internals.ts";
import { skipTest } from "../../support/needs.ts";

const [PERIOD, BUFFER] = [400, 4000];

/** It has been sent one buffer of sound. */
async function playingStream() {
  if (process.platform === "win32") skipTest("PulseAudio's client does not load on Windows");
  const server = Object.assign(new EventEmitter(), {
    ...{ buffer: { targetLength: BUFFER, minimumRequest: PERIOD }, sink: { suspended: false } },
    ...{ index: 0, requestedBytes: BUFFER, queue: [], _onEvent(_: object) {}, _wakeup() {} },
  });
  const client = { createPlaybackStream: async () => server, _invoke: vi.fn(async () => {}) };
  const mix = { busy: vi.fn(() => true), read: (frames: number) => Buffer.alloc(4 * frames), underrun: vi.fn() };
  (await openStream(client, mix, 0, { sink: null, scale: 1, name: "test" })).wake();
  function endSound() {
    mix.busy.mockReturnValue(false);
    server._onEvent({ type: "request" });
  }
  const underflowAt = (offset: number) => server._onEvent({ type: "underflow", offset });
  return { server, endSound, underflowAt, flushes: client._invoke.mock.calls, underruns: mix.underrun.mock.calls };
}

test.each([
  ["some of the silence, as PipeWire does", BUFFER + PERIOD / 2, 1],
  ["all of the silence, as PulseAudio does", BUFFER + PERIOD, 0],
  ["only a part of the sound", BUFFER - PERIOD, 0],
])("after a sound, a server that has played %s is flushed as needed", async (_, played, count) => {
  const { server, endSound, underflowAt, flushes, underruns } = await playingStream();
  endSound();
  endSound();
  underflowAt(played);
  expect(server.queue.map(({ length }) => length)).toEqual([BUFFER, PERIOD]);
  expect([flushes.length, underruns.length]).toEqual([count, 0]);
});

test("an underflow during a sound is an underrun, and flushes nothing", async () => {
  const { underflowAt, flushes, underruns } = await playingStream();
  underflowAt(BUFFER / 2);
  expect([flushes.length, underruns.length]).toEqual([0, 1]);
});
