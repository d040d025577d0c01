// Installs the missing apt and npm packages for one purpose, and builds the host if it is out of date.
// The argument is the purpose: `demo`, `test`, `all` (for `npm run test:all` and the benchmark) or `ci`.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { CURRENT_SUITE, lacksCurrentNeovim } from "./current-nvim.mjs";

const FOR_QUICK_TESTS = [
  ...["neovim", "patchelf", "gcc", "libc6-dev", "make", "zsh", "fish", "less", "tmux"],
  ...["sox", "libsox-fmt-mp3", "ffmpeg", "espeak-ng"],
];
const FOR_ALL_TESTS = [
  ...FOR_QUICK_TESTS,
  ...["git", "g++", "python3", "procps", "libasound2-dev", "libasound2-plugins", "pulseaudio-utils", "openssh-client"],
  "time",
];
/** Debian starts these as services, so only CI installs them. Elsewhere, the tests that lack one are skipped. */
const SERVERS = ["pulseaudio", "pipewire", "pipewire-pulse", "wireplumber", "dbus", "openssh-server"];
/** For Windows' Node, which is built for x64. */
const WINE = process.arch === "x64" ? ["wine", "wine64", "binutils"] : [];
/** @type {Record<string, string[]>} */
const PACKAGES = {
  demo: ["neovim"],
  test: FOR_QUICK_TESTS,
  all: FOR_ALL_TESTS,
  ci: [...FOR_ALL_TESTS, ...SERVERS, ...WINE, "lua-check"],
};
const SKIPPING = "Tests that need something that is missing are skipped, and listed at the end.";
const purpose = process.argv[2];
const maySkipTests = purpose === "test" || purpose === "all";

/** @param {string} command */
const succeedsSilently = (command) => spawnSync(command, { shell: true, stdio: "ignore" }).status === 0;

/** @param {string} command */
const succeedsVisibly = (command) => spawnSync(command, { shell: true, stdio: ["inherit", 2, 2] }).status === 0;

/** @param {string} command */
function run(command) {
  if (succeedsVisibly(command)) return;
  console.error(`Set-up failed at: ${command}`);
  process.exit(1);
}

/** Runs a command for something that only some tests need. A run of the tests goes on without it. @param {string} command */
function attempt(command) {
  if (!maySkipTests) return run(command);
  if (!succeedsVisibly(command)) console.error(`Failed: ${command}\n${SKIPPING}`);
}

function installSystemPackages() {
  const wanted = PACKAGES[purpose].filter((name) => name !== "neovim" || !succeedsSilently("nvim --version"));
  if (wanted.length === 0) return;
  if (!succeedsSilently("apt-get --version")) {
    console.error(`Without apt, no system package is installed. Debian's names for them: ${wanted.join(", ")}`);
    if (maySkipTests) console.error(SKIPPING);
    return;
  }
  const missing = wanted.filter(
    (name) => !succeedsSilently(`dpkg -s ${name} | grep -q '^Status: install ok installed'`),
  );
  if (missing.length === 0) return;
  console.error(`Installing system packages: ${missing.join(", ")}`);
  const apt = `${process.getuid?.() === 0 ? "" : "sudo "}env DEBIAN_FRONTEND=noninteractive apt-get -qq`;
  attempt(`${apt} update && ${apt} install -y --no-install-recommends ${missing.join(" ")}`);
}

installSystemPackages();
if (purpose !== "demo" && lacksCurrentNeovim() && existsSync("/etc/debian_version")) {
  console.error("Unpacking a current Neovim into the cache folder");
  attempt(`scripts/get-nvim ${CURRENT_SUITE}`);
}
const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const hasPackages = Object.keys({ ...dependencies, ...devDependencies }).every((name) =>
  existsSync(`node_modules/${name}`),
);
if (purpose !== "demo" && !hasPackages) {
  console.error("Installing npm packages");
  run("npm ci --no-audit --no-fund");
}
run("node scripts/build.mjs --if-stale");
const isUncompiled =
  existsSync("node_modules/speaker") && !existsSync("node_modules/speaker/build/Release/binding.node");
const needsSpeaker = purpose === "all" || purpose === "ci";
if (needsSpeaker && isUncompiled) attempt("npm rebuild speaker");
