// Runs npm.
import { spawn } from "node:child_process";

export const UNREACHABLE = "cannot reach the npm registry";
/** The last three flags override what `npm install -g` and `npm pack --dry-run` pass on to their scripts. */
const FLAGS = "--no-audit --no-fund --no-update-notifier --global=false --location=project --dry-run=false";
/** By itself, npm takes 70 s to give up on a registry that refuses connections, and 15 minutes on a silent one. */
const TIME_LIMITS = {
  npm_config_fetch_retry_mintimeout: "500",
  npm_config_fetch_retry_maxtimeout: "2000",
  npm_config_fetch_timeout: "30000",
};
const NO_CONNECTION =
  /network timeout|(?:code|failed with) E(?:CONN\w+|NOTFOUND|AI_\w+|\w+UNREACH|NETDOWN|\w*TIME\w*OUT)\b/;
/** The flags in NODE_OPTIONS that npm may need to reach its registry. Any other is meant for the user's project. */
const NETWORK_FLAG = /--(use-\w+-ca|use-env-proxy|dns-result-order=\S+|no-network-family-autoselection)/g;

/** @typedef {{ ok: boolean, output: string }} Result */

/** @param {string} command @param {string} folder @returns {Promise<Result>} */
export function npm(command, folder) {
  // The shim passes the variable under this name, so that it cannot break this script.
  const given = process.env.PLAYER_ONE_NODE_OPTIONS || process.env.NODE_OPTIONS || "";
  const child = spawn(`npm ${command} ${FLAGS}`, {
    cwd: folder,
    env: { ...TIME_LIMITS, ...process.env, NODE_OPTIONS: given.match(NETWORK_FLAG)?.join(" ") ?? "" },
    shell: true,
    windowsHide: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      output += text;
    });
  }
  return new Promise((resolve) => {
    child.on("error", () => resolve({ ok: false, output }));
    child.on("close", (code) => resolve({ ok: code === 0, output }));
  });
}

/**
 * Runs a command that fetches packages. `lostRegistry` may be set though it succeeded: npm skips an optional
 * package that it cannot get, and only its log of requests says why.
 * @param {string} command @param {string} folder @returns {Promise<Result & { lostRegistry: boolean }>}
 */
export async function fetchWith(command, folder) {
  const { ok, output } = await npm(`${command} --loglevel=http`, folder);
  return { ok, output: output.replace(/^npm http .*\n/gm, ""), lostRegistry: NO_CONNECTION.test(output) };
}
