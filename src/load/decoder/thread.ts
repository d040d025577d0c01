import { Worker } from "node:worker_threads";
import { bundlePath } from "../../base/bundle.ts";
import type { Log } from "../../base/child.ts";
import type { Answer, Info, Read } from "./protocol.ts";

const IDLE_MS = 3000;

/** Decodes off the mixer's thread. The thread exists only while it is in use. */
export class DecoderThread {
  private worker?: Worker;
  private waiting: ((answer: Answer) => void)[] = [];
  private idle?: NodeJS.Timeout;

  constructor(private readonly log: Log) {}

  async read(request: Read): Promise<{ info: Info; data: Float32Array[] }> {
    clearTimeout(this.idle);
    this.worker ??= this.start();
    this.worker.postMessage(request);
    const answer = await new Promise<Answer>((resolve) => this.waiting.push(resolve));
    if (this.worker && this.waiting.length === 0) this.idle = setTimeout(() => this.close(), IDLE_MS);
    if ("fault" in answer) throw new Error(answer.fault);
    return answer;
  }

  close(fault = "decoding was stopped"): void {
    clearTimeout(this.idle);
    void this.worker?.removeAllListeners("message").terminate();
    this.worker = undefined;
    for (const resolve of this.waiting.splice(0)) resolve({ fault });
  }

  private start(): Worker {
    const worker = new Worker(bundlePath("decoder"), { stdout: true, stderr: true, execArgv: [] });
    for (const stream of [worker.stdout, worker.stderr]) stream.on("data", (text) => this.log(`decoder: ${text}`));
    worker.on("message", (answer: Answer) => this.waiting.shift()?.(answer));
    worker.on("error", (error) => this.close(`the decoder failed: ${error.message}`));
    return worker;
  }
}
