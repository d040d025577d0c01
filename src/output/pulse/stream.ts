// One PulseAudio playback stream, which plays one of the mixer's buses.
import type { Socket } from "node:net";
import type { PlaybackStream, PulseAudio } from "pulseaudio.js";
import type * as Commands from "pulseaudio.js/dist/command.js";
import { errorMessage } from "../../base/errors.ts";
import { RATE, type Seconds } from "../../base/units.ts";
import { FORMAT, FRAME_BYTES, type OutputCallbacks } from "../output.ts";

/**
 * For each bus, how far mixing runs ahead of the server during playback, and how much the server plays between two
 * requests. A sound that starts from silence waits for little more than the shortest period. Longer sounds get a larger
 * buffer, because a garbage collection on a busy machine takes up to 30 ms, and a longer period, which costs less CPU.
 */
const TIMING: { buffer: Seconds; period: Seconds }[] = [
  { buffer: 0.02, period: 0.002 },
  { buffer: 0.06, period: 0.008 },
];
const SERVER_DEFAULT = 0xffffffff;

interface StreamSettings {
  /** If it is null, the server chooses. */
  sink: string | null;
  scale: number;
  name: string;
  /** If the sink is removed, the server ends the stream instead of moving it to another. */
  isPinned?: boolean;
  /** Nothing is written while the sink is suspended, because it would be heard late. */
  waitsForResume?: boolean;
}

const bytesIn = (time: Seconds): number => Math.round(time * RATE) * FRAME_BYTES;

/**
 * The period scales with the buffer, because a machine or network that needs a larger buffer also needs fewer requests.
 */
function attributes(bus: number, scale: number): Record<"targetLength" | "minimumRequest" | "preBuffering", number> {
  return {
    targetLength: bytesIn(TIMING[bus].buffer * scale),
    minimumRequest: bytesIn(TIMING[bus].period * scale),
    preBuffering: FRAME_BYTES,
  };
}

/**
 * Writes as much as the server requests, and stops one period after the last sound.
 * The server's buffer is then empty, so the next sound starts at once and latency cannot build up over time.
 */
class Stream {
  /** The buffer's length and the period that the server has granted, in bytes. */
  private target: number;
  private period: number;
  private written = 0;
  /** The byte offset at which the last sound ended. An underflow up to there is expected, and is not an underrun. */
  private soundEndedAt = 0;
  /** The byte offset of the period of silence after it. */
  private silenceFrom = 0;
  private sounding = false;
  private isSinkSuspended: boolean;

  constructor(
    private readonly client: PulseAudio,
    private readonly commands: typeof Commands,
    private readonly stream: PlaybackStream,
    private readonly callbacks: OutputCallbacks,
    private readonly bus: number,
    private readonly waitsForResume: boolean,
  ) {
    const granted = stream as unknown as { buffer: ReturnType<typeof attributes>; sink: { suspended: boolean } };
    this.target = granted.buffer.targetLength;
    this.period = granted.buffer.minimumRequest;
    this.isSinkSuspended = granted.sink.suspended;
    // The library would end the stream after 4 GB. It also hides the server's requests, so intercept its events.
    Object.assign(stream, { left: null });
    const onEvent = stream._onEvent.bind(stream);
    stream._onEvent = (event) => {
      onEvent(event);
      if (event.type === "request") this.wake();
      if (event.type === "underflow") this.onUnderflow(Number(event.offset));
    };
    stream.on("suspended", ({ suspended }) => this.setSuspended(suspended));
    stream.on("moved", ({ destination }) => this.setSuspended(destination.suspended));
    stream.on("error", (error) => callbacks.lost(errorMessage(error)));
  }

  /** The server's index for this stream. */
  get sinkInput(): number {
    return (this.stream as unknown as { sinkInput: number }).sinkInput;
  }

  get latency(): Seconds {
    return (this.target + this.period) / FRAME_BYTES / RATE;
  }

  get isSuspended(): boolean {
    return this.isSinkSuspended && this.waitsForResume;
  }

  wake(): void {
    if (this.isSuspended) return;
    const wanted = Math.floor(this.stream.requestedBytes / FRAME_BYTES);
    if (wanted <= 0 || !(this.sounding || this.callbacks.busy(this.bus))) return;
    // PipeWire plays whole periods only, so a period of silence flushes the sound's last partial period.
    const ending = !this.callbacks.busy(this.bus);
    const pcm = this.callbacks.read(ending ? Math.min(wanted, this.period / FRAME_BYTES) : wanted, this.bus);
    if (ending) this.silenceFrom = this.written;
    this.written += pcm.length;
    this.sounding = !ending;
    if (!this.callbacks.busy(this.bus)) this.soundEndedAt = this.written;
    // Corking the socket sends the packet's header and body in one system call.
    const socket = this.client.sock as Socket | undefined;
    socket?.cork();
    this.stream.queue.push(pcm);
    this.stream._wakeup();
    socket?.uncork();
  }

  resize(scale: number): void {
    this.setAttributes(scale).catch((error) => this.callbacks.lost(errorMessage(error)));
  }

  /** `played` is the byte offset that the server has reached. */
  private onUnderflow(played: number): void {
    if (this.sounding) {
      if (played > this.soundEndedAt) this.callbacks.underrun();
    } else if (played >= this.silenceFrom) {
      // PipeWire keeps the last partial period of silence, and the next sound would wait behind that.
      if (played < this.written) this.client._invoke(this.command("FLUSH_PLAYBACK_STREAM")).catch(() => {});
      this.written = played;
      this.soundEndedAt = played;
    }
  }

  /** The library has no methods for these commands. */
  private command(name: "FLUSH_PLAYBACK_STREAM" | "SET_PLAYBACK_STREAM_BUFFER_ATTR"): Commands.SelectByIndex {
    return new this.commands.SelectByIndex(this.commands.PA_COMMAND[name], this.stream.index);
  }

  private setSuspended(isSuspended: boolean): void {
    this.isSinkSuspended = isSuspended;
    this.wake();
  }

  private async setAttributes(scale: number): Promise<void> {
    const { targetLength, preBuffering, minimumRequest } = attributes(this.bus, scale);
    const command = this.command("SET_PLAYBACK_STREAM_BUFFER_ATTR");
    for (const value of [SERVER_DEFAULT, targetLength, preBuffering, minimumRequest]) command.addUInt32(value);
    const [adjustLatency, earlyRequests] = [false, true];
    command.addBool(adjustLatency);
    command.addBool(earlyRequests);
    const reply = await this.client._invoke(command);
    [, this.target, , this.period] = [0, 1, 2, 3].map(() => reply.getUInt32());
  }
}

/** Opens the stream for one bus. */
export async function openStream(
  client: PulseAudio,
  callbacks: OutputCallbacks,
  bus: number,
  { sink, scale, name, isPinned = false, waitsForResume = false }: StreamSettings,
): Promise<Stream> {
  const { PA_SAMPLE_FORMAT } = await import("pulseaudio.js");
  const commands = await import("pulseaudio.js/dist/command.js");
  const stream = await client.createPlaybackStream({
    sampleSpec: { format: PA_SAMPLE_FORMAT.S16LE, rate: FORMAT.rate, channels: FORMAT.channels },
    name: sink,
    ...attributes(bus, scale),
    earlyRequests: true,
    // Keeps the volume that the user gave this application in the system's mixer.
    volumeSet: false,
    noMove: isPinned,
    // The library cuts a text off after as many bytes as it has characters.
    properties: { media: { name: name.padEnd(Buffer.byteLength(name)) } },
  });
  if (isPinned) stream.on("killed", () => callbacks.lost("device: it has been unplugged"));
  return new Stream(client, commands, stream, callbacks, bus, waitsForResume);
}
