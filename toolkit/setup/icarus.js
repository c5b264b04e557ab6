import { spawnSync } from "node:child_process";
import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { delimiter, join } from "node:path";
import { runProgram, SetupError } from "./steps.js";

/** @typedef {{ env: NodeJS.ProcessEnv, isRoot: boolean }} Host */

const APT_INSTALL = ["install", "--yes", "--no-install-recommends", "iverilog"];

/**
 * Gets Icarus Verilog if it is not on PATH, or fails with the command that would.
 * @param {string} root
 * @param {Host} [host]
 * @returns {NodeJS.ProcessEnv} An environment that has `iverilog` and `vvp` on its PATH.
 */
export function ensureIcarus(root, { env, isRoot } = { env: process.env, isRoot: process.getuid?.() === 0 }) {
  const cache = join(root, ".cache", "iverilog");
  const withCache = { ...env, PATH: [join(cache, "bin"), env.PATH].join(delimiter) };
  const find = () => [env, withCache].find((each) => isOnPath("iverilog", each) && isOnPath("vvp", each));
  const present = find();
  if (present) return present;

  let advice = "install it with your package manager, such as: sudo dnf install iverilog";
  process.stderr.write("Getting Icarus Verilog…\n");
  if (isOnPath("apt-get", env)) {
    advice = `run: ${isRoot ? "" : "sudo "}apt-get install iverilog`;
    if (isRoot) installWithApt(env);
    else unpackInto(cache, env);
  } else if (isOnPath("brew", env)) {
    advice = "run: brew install icarus-verilog";
    runProgram("brew", ["install", "icarus-verilog"], { env });
  } else if (process.platform === "darwin") {
    advice = "install Homebrew, then run: brew install icarus-verilog";
  }
  const installed = find();
  if (!installed) throw new SetupError(`the tests need Icarus Verilog, and it could not be installed; ${advice}`);
  return installed;
}

/**
 * @param {string} program
 * @param {NodeJS.ProcessEnv} env
 * @returns {boolean}
 */
function isOnPath(program, env) {
  return (env.PATH ?? "").split(delimiter).some((folder) => {
    try {
      accessSync(join(folder, program), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

/**
 * @param {NodeJS.ProcessEnv} env
 * @returns {void}
 */
function installWithApt(env) {
  const options = { env: { ...env, DEBIAN_FRONTEND: "noninteractive" } };
  // One unreachable source fails the update, yet the others may have the package.
  runProgram("apt-get", ["update"], options);
  runProgram("apt-get", APT_INSTALL, options);
}

/**
 * Unpacks Debian's package and the libraries it lacks, which takes no privileges. `cache` appears whole or not at all.
 * @param {string} cache
 * @param {NodeJS.ProcessEnv} env
 * @returns {void}
 */
function unpackInto(cache, env) {
  mkdirSync(join(cache, ".."), { recursive: true });
  const draft = mkdtempSync(`${cache}-`);
  try {
    const [downloads, files] = [join(draft, "downloads"), join(draft, "files")];
    if (!download(downloads, env)) return;
    for (const name of readdirSync(downloads).filter((each) => each.endsWith(".deb"))) {
      if (runProgram("dpkg-deb", ["--extract", join(downloads, name), files], { env }) !== 0) return;
    }
    if (!writeLaunchers(files)) return;
    rmSync(cache, { recursive: true, force: true });
    renameSync(files, cache);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/**
 * @param {string} folder
 * @param {NodeJS.ProcessEnv} env
 * @returns {boolean}
 */
function download(folder, env) {
  // The system's package lists may be old or absent, and only root can renew them.
  for (const part of ["lists", "archives"]) mkdirSync(join(folder, part, "partial"), { recursive: true });
  const own = ["-o", `Dir::State::Lists=${join(folder, "lists")}`, "-o", `Dir::Cache=${folder}`];
  runProgram("apt-get", [...own, "update"], { env });
  const plan = spawnSync("apt-get", [...own, "--simulate", ...APT_INSTALL], { env, encoding: "utf8" }).stdout ?? "";
  const packages = new Set(["iverilog", ...[...plan.matchAll(/^Inst (\S+)/gm)].map((match) => match[1])]);
  return runProgram("apt-get", [...own, "download", ...packages], { env, cwd: folder }) === 0;
}

/**
 * Icarus has the place of its parts compiled in, so scripts in bin/ tell it where they are now.
 * @param {string} files
 * @returns {boolean}
 */
function writeLaunchers(files) {
  const libraries = join(files, "usr", "lib");
  if (!existsSync(libraries)) return false;
  const platform = [".", ...readdirSync(libraries)].find((name) => existsSync(join(libraries, name, "ivl")));
  if (platform === undefined) return false;
  mkdirSync(join(files, "bin"), { recursive: true });
  for (const [program, flag] of Object.entries({ iverilog: "-B", vvp: "-M" })) {
    const script = [
      "#!/bin/sh",
      // Icarus hands its -B folder to a shell unquoted. Named by a descriptor, the folder may lie on any path.
      `exec 9< "\${0%/*}/.."`,
      "root=/proc/self/fd/9",
      `export LD_LIBRARY_PATH="$root/usr/lib/${platform}:$root/lib/${platform}\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"`,
      `exec "$root/usr/bin/${program}" ${flag} "$root/usr/lib/${platform}/ivl" "$@"`,
    ];
    writeFileSync(join(files, "bin", program), `${script.join("\n")}\n`, { mode: 0o755 });
  }
  return true;
}
