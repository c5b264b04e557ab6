import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "smol-toml";
import { runt } from "../../toolkit/commands/runt/runt.js";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import { type Captured, type CaptureOptions, capture } from "./capture.js";
import { scratchFolder } from "./scratch-folder.js";

export interface TestProject {
  readonly folder: string;
  run(argv?: readonly string[], options?: CaptureOptions): Promise<Captured>;
  read(name: string): string | undefined;
  write(name: string, text: string): void;
}

export const ENV = { PATH: process.env.PATH };
export const BUILT_RUNT = join(packageRoot(), "dist", "bin", "runt.js");

/** One test of each result. */
export const MIXED = {
  "fail.in": "new word\n",
  "fail.expect": "old word\n",
  "miss.in": "text\n",
  "pass.in": "same\n",
  "pass.expect": "same\n",
  "skip.in": "",
  "skip.skip": "",
};

/** For unit tests: a folder with `files` and a runt.toml, whose suites are `cat {}` on `*.in` unless they say otherwise. */
export function project(files: Readonly<Record<string, string | Uint8Array>>, ...suites: object[]): TestProject {
  const tests = (suites.length > 0 ? suites : [{}]).map((own) => ({
    name: "s",
    paths: ["*.in"],
    cmd: "cat {}",
    ...own,
  }));
  const folder = scratchFolder({ ...files, "runt.toml": stringify({ ver: "0.4.1", tests }) });
  return {
    folder,
    run: (argv = [], options = {}) => capture(runt, argv, { cwd: folder, env: ENV, ...options }),
    read: (name) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name), "latin1") : undefined),
    write: (name, text) => writeFileSync(join(folder, name), text),
  };
}

export function numbered(count: number): Record<string, string> {
  return Object.fromEntries(Array.from({ length: count }, (_, index) => [`${index}.in`, ""]));
}

export function isRunning(pid: string): boolean {
  return /^\s*[^Z\s]/.test(spawnSync("ps", ["-o", "stat=", "-p", pid.trim()]).stdout.toString());
}
