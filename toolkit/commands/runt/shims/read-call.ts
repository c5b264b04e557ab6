/** Reads from /proc what a waiting shim was started with, which is what the real command would have been. */
import { readFileSync, readlinkSync, type Stats, statSync } from "node:fs";
import type { Environment } from "../../../host/command/io.js";
import type { Stream } from "../run/test-output.js";
import type { Call } from "../warm-worker/protocol.js";
import { SHIM_DESCRIPTORS } from "./shim-script.js";

/** Where output goes: nowhere, into a pipe that runt can open as well, or to something that only the shim can write. */
export type Outlet = "null" | "pipe" | "other";

export interface ShimCall {
  readonly call: Call;
  readonly outlets: Readonly<Record<Stream, Outlet>>;
}

const RIGHTS = /^(?:Uid|Gid|Groups|CapEff|NoNewPrivs|Seccomp|Cpus_allowed):.*/gm;

/** What a test can change about a process, and a worker cannot take over: its rights, limits and view of the files. */
function confinement(folder: string, status: string): string {
  const links = ["root", "ns/mnt"].map((name) => readlinkSync(`${folder}/${name}`));
  return [status.match(RIGHTS), readFileSync(`${folder}/limits`, "utf8"), links].join();
}

function words(text: string): string[] {
  return text.split("\0").slice(0, -1);
}

function parseEnvironment(text: string): Environment {
  return Object.fromEntries(words(text).map((entry) => entry.split(/=(.*)/s, 2)));
}

export class CallReader {
  private readonly ownConfinement = confinement("/proc/self", readFileSync("/proc/self/status", "utf8"));
  private readonly nullDevice = statSync("/dev/null").rdev;
  /** Most calls have the environment of the one before, and a worker is sent it again only if it is another object. */
  private last: { readonly text: string; readonly env: Environment } | undefined;

  /** Undefined if only a process of its own can run the command as the test means it. Throws if the shim has gone. */
  read(pid: number, name: string): ShimCall | undefined {
    const folder = `/proc/${pid}`;
    const status = readFileSync(`${folder}/status`, "utf8");
    const umask = /^Umask:\s*(\d+)/m.exec(status)?.[1];
    if (umask === undefined || confinement(folder, status) !== this.ownConfinement) return undefined;
    const [out, err] = [SHIM_DESCRIPTORS.stdout, SHIM_DESCRIPTORS.stderr].map((it) => statSync(`${folder}/fd/${it}`));
    const [stdout, stderr] = [this.outletOf(out), this.outletOf(err)];
    const stdin = this.inputOf(folder);
    if (!stdout || !stderr || stdin === "unfit") return undefined;
    const text = readFileSync(`${folder}/environ`, "utf8");
    if (this.last?.text !== text) this.last = { text, env: parseEnvironment(text) };
    const cwd = readlinkSync(`${folder}/cwd`);
    // The folder may have been deleted, or have a name that is not UTF-8.
    if (statSync(cwd, { throwIfNoEntry: false })?.ino !== statSync(`${folder}/cwd`).ino) return undefined;
    const call: Call = {
      name,
      // After the shell and the script.
      argv: words(readFileSync(`${folder}/cmdline`, "utf8")).slice(2),
      cwd,
      env: this.last.env,
      umask: Number.parseInt(umask, 8),
      stdin,
      mergesStreams: out.dev === err.dev && out.ino === err.ino,
    };
    return { call, outlets: { stdout, stderr } };
  }

  private isNull(file: Stats): boolean {
    return file.isCharacterDevice() && file.rdev === this.nullDevice;
  }

  private outletOf(file: Stats): Outlet | undefined {
    if (file.isFile() || file.isSocket()) return "other";
    return file.isFIFO() ? "pipe" : this.isNull(file) ? "null" : undefined;
  }

  private inputOf(folder: string): Call["stdin"] | "unfit" {
    const path = `${folder}/fd/${SHIM_DESCRIPTORS.stdin}`;
    const file = statSync(path);
    if (this.isNull(file)) return undefined;
    // To open a named pipe again would wait for a writer, which may have come and gone.
    if (!file.isFile()) return readlinkSync(path).startsWith("pipe:") ? { path } : "unfit";
    const position = /^pos:\s*(\d+)/.exec(readFileSync(`${folder}/fdinfo/${SHIM_DESCRIPTORS.stdin}`, "utf8"));
    return position ? { path, start: Number(position[1]) } : "unfit";
  }
}
