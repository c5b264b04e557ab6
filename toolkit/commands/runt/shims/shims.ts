import { constants, openSync, writeFileSync } from "node:fs";
import { Socket } from "node:net";
import { delimiter, isAbsolute, join } from "node:path";
import { memoized } from "../../../../compiler/ir/collections.js";
import { makeTemporaryFolder } from "../../../host/files/temporary-folder.js";
import { isExecutable } from "../../../host/processes/find-tool.js";
import { realPath } from "../pick/paths.js";
import type { WarmWorkers } from "../run/warm-workers.js";
import { CallReader, type ShimCall } from "./read-call.js";
import { shimScript } from "./shim-script.js";
import { WaitingShim } from "./waiting-shim.js";

/**
 * Makes this package's commands warm wherever a test's shell calls them. The shell does all its work as ever, and finds
 * on PATH, just before each of our commands, a small script that hands the call to a worker. It needs Linux's /proc.
 */
export class Shims {
  private readonly reader = new CallReader();
  private readonly socket: Socket;
  private readonly openCalls: string;
  /** For each folder on PATH, the folder of shims that goes before it, if it holds any of our commands. */
  private readonly folders = new Map<string, string | undefined>();
  private readonly waiting = new Map<number, WaitingShim>();
  private readonly serving = new Set<Promise<void>>();
  private served = 0;
  private heard = "";

  /** `calls` is a named pipe, and `commands` has the real path of each command that a worker can run. */
  constructor(
    private readonly calls: string,
    private readonly commands: ReadonlyMap<string, string>,
    private readonly workers: WarmWorkers,
    private readonly scratch: string,
  ) {
    const fd = openSync(calls, constants.O_RDWR | constants.O_NONBLOCK);
    this.openCalls = `/proc/${process.pid}/fd/${fd}`;
    this.socket = new Socket({ fd, readable: true, writable: false });
    this.socket.setEncoding("latin1").on("data", (text: string) => this.listen(text));
  }

  /** `searchPath` with the shims in it. Whatever came before one of our commands still does. */
  addTo(searchPath: string): string {
    const withShims = (folder: string): string[] => {
      const shims = memoized(this.folders, folder, () => this.makeFolder(folder));
      return shims ? [shims, folder] : [folder];
    };
    return searchPath.split(delimiter).flatMap(withShims).join(delimiter);
  }

  async close(): Promise<void> {
    this.socket.destroy();
    for (const shim of this.waiting.values()) shim.abandon();
    await Promise.all(this.serving);
  }

  private makeFolder(folder: string): string | undefined {
    const isOurs = ([name, file]: readonly string[]): boolean =>
      isExecutable(join(folder, name)) && realPath(join(folder, name)) === file;
    const names = isAbsolute(folder) ? [...this.commands].filter(isOurs).map(([name]) => name) : [];
    if (names.length === 0) return undefined;
    const shims = makeTemporaryFolder("shims", this.scratch);
    for (const name of names)
      writeFileSync(join(shims, name), shimScript(name, join(folder, name), this.calls, this.openCalls), {
        mode: 0o755,
      });
    // Some systems let nothing in the temporary folder run.
    return isExecutable(join(shims, names[0])) ? shims : undefined;
  }

  private listen(text: string): void {
    const lines = (this.heard + text).split("\n");
    this.heard = lines.pop() as string;
    for (const [pid, kind, name] of lines.map((line) => line.split(" "))) {
      if (kind === "signal") this.waiting.get(Number(pid))?.signal(`SIG${name}` as NodeJS.Signals);
      else {
        const work = this.serve(Number(pid), name).finally(() => this.serving.delete(work));
        this.serving.add(work);
      }
    }
  }

  private async serve(pid: number, name: string): Promise<void> {
    let shim: WaitingShim | undefined;
    let call: ShimCall | undefined;
    try {
      shim = new WaitingShim(pid, join(this.scratch, `call-${this.served++}`));
      call = this.reader.read(pid, name);
    } catch {
      // It has been killed already, or keeps its /proc to itself.
    }
    if (!shim) return;
    this.waiting.set(pid, shim);
    await shim.serve(call, this.workers);
    if (this.waiting.get(pid) === shim) this.waiting.delete(pid);
  }
}
