import { mkdirSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { memoized } from "../../../../compiler/ir/collections.js";
import type { Io } from "../../../host/command/io.js";
import { packageManifest } from "../../../host/command/package-info.js";
import { describeFileError } from "../../../host/files/describe-file-error.js";
import { packageRoot } from "../../../host/files/package-root.js";
import { makeTemporaryFolder, removeFolder, temporaryRoot } from "../../../host/files/temporary-folder.js";
import type { Suite } from "../pick/config.js";
import { realPath } from "../pick/paths.js";
import type { Test } from "../pick/pick-tests.js";
import { RuntError } from "../runt-error.js";
import { runsInWorker } from "../warm-worker/commands.js";
import { needsOwnProcess } from "../warm-worker/protocol.js";
import type { Executor, Job } from "./executor.js";
import { findProgram } from "./find-program.js";
import { Launcher } from "./launcher.js";
import { createPipeSupply } from "./named-pipes.js";
import { plainWords } from "./plain-words.js";
import { Pool } from "./pool.js";
import { shellCommand } from "./shell-command.js";
import { runInNewShell } from "./spawn-shell.js";
import { argumentsOf } from "./test-arguments.js";
import { WarmWorker } from "./warm-worker.js";

/** What the commands of one suite run in. */
interface Setting {
  readonly env: Io["env"];
  find(word: string): string | undefined;
  /** The Node that the package's commands would start, unless they must each have a process. */
  readonly workerNode: string | undefined;
}

interface WarmCall {
  readonly name: string;
  readonly argv: readonly string[];
  readonly node: string;
}

/** The ways in which one test's command can run. */
interface Route {
  readonly env: Io["env"];
  readonly args: ReturnType<typeof argumentsOf>;
  /** Its words, if it only starts a program. */
  readonly words?: string[];
  readonly warm?: WarmCall;
}

/** Variables that act as a process starts, which a worker does only once. */
const START_UP_VARIABLE = /^(?:NODE_|LD_|DYLD_|UV_|LC_|LANG|TZ$)/;
const HARMLESS_NODE_OPTIONS = /^(?:\s*--(?:max[-_][\w-]+=\d+|enable-source-maps|no-warnings))*\s*$/;

/** Runs each command in `folder` by the cheapest way that gives the same result as `sh -c`. */
export function openExecutor(folder: string, inherited: Io["env"], usesWorkers: boolean): Executor {
  const commands = Object.entries(packageManifest().bin).map(([name, file]) => [name, join(packageRoot(), file)]);
  const warmNames = new Map(commands.filter(([name]) => runsInWorker(name)).map(([n, f]) => [realPath(f), n]));
  const scratch = makeScratchFolder(temporaryRoot(inherited), [["node", process.execPath], ...commands]);
  const nextPipe = createPipeSupply(scratch);
  const [launchers, workers] = [new Pool<Launcher>(), new Pool<WarmWorker>()];
  let workersMade = 0;

  const makeSetting = (own: Suite["env"]): Setting => {
    // Last, so that a suite written for another `calyx` on PATH goes on testing that one.
    const PATH = [own.PATH || inherited.PATH || "/usr/bin:/bin", join(scratch, "bin")].join(delimiter);
    const env: Io["env"] = { ...inherited, ...own, PATH };
    const programs = new Map<string, string | undefined>();
    const find = (word: string): string | undefined => {
      if (word.includes("/")) return findProgram(word, PATH, folder);
      if (!programs.has(word)) programs.set(word, findProgram(word, PATH, folder));
      return programs.get(word);
    };
    const startsAlike =
      HARMLESS_NODE_OPTIONS.test(env.NODE_OPTIONS ?? "") &&
      !Object.keys(own).some((key) => START_UP_VARIABLE.test(key));
    return { env, find, workerNode: usesWorkers && startsAlike ? find("node") : undefined };
  };
  const settings = new Map<string, Setting>();
  const settingOf = ({ env }: Suite): Setting => memoized(settings, JSON.stringify(env), () => makeSetting(env));

  const inWorker = async ({ name, argv, node }: WarmCall, env: Io["env"], job: Job): Promise<number | undefined> => {
    const worker =
      (await workers.take((each) => each.node === node)) ??
      new WarmWorker(node, folder, env, join(scratch, `stray-${workersMade++}`));
    return workers.keepAfter(worker, worker.run(name, argv, env, job));
  };
  const inShell = async (command: string, words: string[] | undefined, env: Io["env"], job: Job): Promise<number> => {
    let launcher = await launchers.take((each) => each.env === env);
    if (!launcher) {
      const [stdout, stderr] = [nextPipe(), nextPipe()];
      if (stdout === undefined || stderr === undefined) return runInNewShell(command, folder, env, job);
      launcher = new Launcher(folder, env, { stdout, stderr });
    }
    return launchers.keepAfter(launcher, launcher.run(command, words, job));
  };

  const routeOf = (test: Test): Route => {
    const { env, find, workerNode: node } = settingOf(test.suite);
    const args = argumentsOf(test, folder);
    const words = plainWords(test.suite.command, test.path, args);
    const program = words && find(words[0]);
    const name = program && warmNames.get(program);
    const warm = name && node && !needsOwnProcess(words) ? { name, argv: words.slice(1), node } : undefined;
    return { env, args, words: program ? words : undefined, warm };
  };

  return {
    async execute(test, job) {
      const { env, args, words, warm } = routeOf(test);
      const status = warm && (await inWorker(warm, env, job));
      return status ?? inShell(shellCommand(test.suite.command, test.path, args), words, env, job);
    },
    isWarm(test) {
      try {
        return routeOf(test).warm !== undefined;
      } catch {
        // Running the test will report it.
        return false;
      }
    },
    async close() {
      await Promise.all([launchers.close(), workers.close()]);
      removeFolder(scratch);
    },
  };
}

/** Its bin/ has a link of each name to each file. */
function makeScratchFolder(parent: string, links: readonly (readonly string[])[]): string {
  try {
    const scratch = makeTemporaryFolder("runt", parent);
    mkdirSync(join(scratch, "bin"));
    for (const [name, file] of links) symlinkSync(file, join(scratch, "bin", name));
    return scratch;
  } catch (error) {
    throw new RuntError(`cannot make a folder in ${parent}: ${describeFileError(error)}; set TMPDIR to another place`);
  }
}
