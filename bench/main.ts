// Runs the benchmarks and prints their results as JSON. The `latency` part also writes docs/images/latency.svg.
// Usage: npm run bench [-- part ...]. PLAYER_ONE_NVIM picks the Neovim, and DRIFT_SECONDS sets the length of `drift`.
import { writeFileSync } from "node:fs";
import { cleanUp, scratch } from "../test/support/cleanup.ts";
import { actions } from "./actions.ts";
import { crowded } from "./crowded.ts";
import { quitting, startUp, triggers, untilIdle } from "./editor.ts";
import { firstSound } from "./first-sound.ts";
import { hostCpu } from "./host-cpu.ts";
import { packs } from "./packs.ts";
import { remote } from "./remote.ts";
import { rendering } from "./rendering.ts";
import { behindSlowHandler, brokenKeys, conditions, drift, dropouts, latency } from "./sound.ts";
import { sweep } from "./sweep.ts";
import { synthesis } from "./synthesis.ts";

function chart(bars: [label: string, milliseconds: number][]): string {
  const scale = 380 / Math.max(...bars.map(([, value]) => value));
  const rows = bars.map(([label, value], i) => {
    const [y, width] = [44 + 26 * i, Math.round(value * scale)];
    const fill = label.includes("paplay") ? "#999" : "#2a7ab0";
    return `<text x="190" y="${y + 14}" text-anchor="end">${label}</text><rect x="200" y="${y}" width="${width}" height="18" fill="${fill}"/><text x="${206 + width}" y="${y + 14}">${value.toFixed(1)} ms</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="660" height="${54 + 26 * bars.length}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="#fff"/><text x="12" y="24" font-weight="bold">Key to sound, median</text>
${rows.join("\n")}\n</svg>\n`;
}

async function latencies(): Promise<object> {
  const results = {
    "PulseAudio: pulse": await latency("pulse", "pulse", 500),
    "PulseAudio: miniaudio": await latency("pulse", "miniaudio", 30),
    "PulseAudio: speaker": await latency("pulse", "speaker", 30),
    "PulseAudio: paplay": await latency("pulse", "paplay", 50),
    "PipeWire: pulse": await latency("pipewire", "pulse", 100),
    "PipeWire: paplay": await latency("pipewire", "paplay", 25),
  };
  writeFileSync(
    "docs/images/latency.svg",
    chart(Object.entries(results).map(([label, { median }]) => [label, median])),
  );
  return results;
}

async function forEachOutput(outputs: string[], measure: (output: string) => Promise<object>): Promise<object> {
  const results: Record<string, object> = {};
  for (const output of outputs) results[output] = await measure(output);
  return results;
}

const PARTS: Record<string, () => object | Promise<object>> = {
  synthesis,
  startup: () => startUp(scratch()),
  "until-idle": untilIdle,
  "first-sound": firstSound,
  "host-cpu": hostCpu,
  quitting,
  triggers,
  actions,
  crowded,
  sweep,
  rendering,
  "slow-handler": behindSlowHandler,
  latency: latencies,
  conditions: () => forEachOutput(["pulse", "miniaudio", "speaker"], conditions),
  packs,
  remote,
  dropouts: () => forEachOutput(["pulse", "miniaudio"], (output) => dropouts(output, 60)),
  "broken-keys": async () => ({
    ...(await forEachOutput(["pulse", "miniaudio"], (output) => brokenKeys("pulse", output, 400))),
    pipewire: await brokenKeys("pipewire", "pulse", 200),
  }),
  drift: () => drift(["pulse", "miniaudio"], Number(process.env.DRIFT_SECONDS ?? 600)),
};

const asked = process.argv.slice(3);
for (const [name, run] of Object.entries(PARTS)) {
  if (asked.length > 0 && !asked.includes(name)) continue;
  try {
    const round = (_: string, value: unknown): unknown =>
      typeof value === "number" ? Number(value.toFixed(2)) : value;
    // The neovim package silences the console once an editor is attached.
    process.stdout.write(`${name} ${JSON.stringify(await run(), round)}\n`);
  } finally {
    await cleanUp();
  }
}
