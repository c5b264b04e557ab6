import { join } from "node:path";
import { memoized } from "../../../../compiler/ir/collections.js";
import type { Environment } from "../../../host/command/io.js";
import { type Call, needsOwnProcess } from "../warm-worker/protocol.js";
import { findProgram } from "./find-program.js";
import { Pool } from "./pool.js";
import { type Ending, WarmWorker } from "./warm-worker.js";

/** Variables that act as a process starts, which a worker does only once. */
const START_UP_VARIABLE = /^(?:NODE_|LD_|DYLD_|UV_|LC_|LANG|TZ$)/;
const HARMLESS_NODE_OPTIONS = /^(?:\s*--(?:max[-_][\w-]+=\d+|enable-source-maps|no-warnings))*\s*$/;

/** How a command's own process would start: its Node, and a text that is the same for all that start alike. */
type StartUp = { readonly node: string; readonly key: string } | undefined;

function startUpOf(env: Environment, cwd: string): StartUp {
  const node = findProgram("node", env.PATH ?? "", cwd);
  if (!node || !HARMLESS_NODE_OPTIONS.test(env.NODE_OPTIONS ?? "")) return undefined;
  const variables = Object.entries(env).filter(([name]) => START_UP_VARIABLE.test(name));
  return { node, key: JSON.stringify([node, variables.sort()]) };
}

/** The warm workers of one run. */
export class WarmWorkers {
  private readonly pool = new Pool<WarmWorker>();
  private readonly startUps = new WeakMap<Environment, Map<string, StartUp>>();
  /** The commands that could not be loaded quietly. */
  private readonly unfit = new Set<string>();
  private made = 0;

  constructor(
    private readonly folder: string,
    private readonly scratch: string,
  ) {}

  /** Whether a worker would give what a process of the command's own gives. */
  accepts(call: Call): boolean {
    return !this.unfit.has(call.name) && !needsOwnProcess(call.argv) && this.startUpOf(call) !== undefined;
  }

  /** Lends `use` a worker that has the command loaded. Undefined means that nothing has run, and no worker can. */
  async lend(call: Call, stop: AbortSignal, use: (worker: WarmWorker) => Promise<Ending>): Promise<Ending | undefined> {
    const startUp = this.accepts(call) && this.startUpOf(call);
    if (!startUp) return undefined;
    const worker =
      (await this.pool.take((each) => each.startUp === startUp.key)) ??
      new WarmWorker(startUp.key, startUp.node, this.folder, call.env, join(this.scratch, `worker-${this.made++}`));
    const work = async (): Promise<Ending | undefined> => {
      if (await worker.load(call.name, stop)) return use(worker);
      if (!stop.aborted) this.unfit.add(call.name);
      return undefined;
    };
    return this.pool.keepAfter(worker, work());
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private startUpOf({ env, cwd }: Call): StartUp {
    const byFolder = this.startUps.get(env) ?? new Map<string, StartUp>();
    this.startUps.set(env, byFolder);
    return memoized(byFolder, cwd, () => startUpOf(env, cwd));
  }
}
