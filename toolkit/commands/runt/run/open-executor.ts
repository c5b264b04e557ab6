import { mkdirSync, symlinkSync, unlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { memoized } from "../../../../compiler/ir/collections.js";
import type { Environment } from "../../../host/command/io.js";
import { packageManifest } from "../../../host/command/package-info.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { describeFileError } from "../../../host/files/describe-file-error.js";
import { packageRoot } from "../../../host/files/package-root.js";
import { makeTemporaryFolder, removeFolder, temporaryRoot } from "../../../host/files/temporary-folder.js";
import type { Suite } from "../pick/config.js";
import { realPath } from "../pick/paths.js";
import type { Test } from "../pick/pick-tests.js";
import { RuntError } from "../runt-error.js";
import { Shims } from "../shims/shims.js";
import type { Call } from "../warm-worker/protocol.js";
import { type Executor, type Job, SIGNALLED } from "./executor.js";
import type { FilteredCall } from "./filtered-call.js";
import { findProgram } from "./find-program.js";
import { Launcher, type ShellTraits } from "./launcher.js";
import { createPipeSupply } from "./named-pipes.js";
import { plainWords } from "./plain-words.js";
import { Pool } from "./pool.js";
import { shellCommand } from "./shell-command.js";
import { runInNewShell, withInput } from "./spawn-shell.js";
import { argumentsOf } from "./test-arguments.js";
import type { TakeOutput } from "./warm-worker.js";
import { WarmWorkers } from "./warm-workers.js";

/** A command that asks where a program is must not be shown a shim. */
const INSPECTS_PATH = /\b(?:which|whereis|type|hash|command +-\w*[vV])\s|\$\{?PATH\b/;

/** A worker says so itself if it lacks one of these. */
function runsInWorker(name: string): boolean {
  return name !== "runt" && Object.hasOwn(packageManifest().bin, name);
}

/** Whether a shell command has the name of one of this package's commands in it. */
function namesOurCommand(command: string): boolean {
  return command.split(/[^\w.-]+/).some(runsInWorker);
}

/** Runs each command in `folder` by the cheapest way that gives the same result as `sh -c`. */
export function openExecutor(folder: string, inherited: Environment, usesWorkers: boolean): Executor {
  const commands = Object.entries(packageManifest().bin).map(([name, file]) => [name, join(packageRoot(), file)]);
  const warmFiles = new Map(commands.filter(([name]) => runsInWorker(name)).map(([n, f]) => [n, realPath(f)]));
  const warmNames = new Map([...warmFiles].map(([name, file]) => [file, name]));
  const scratch = makeScratchFolder(temporaryRoot(inherited), [["node", process.execPath], ...commands]);
  const nextPipe = createPipeSupply(scratch);
  const launchers = new Pool<Launcher>();
  const traits: ShellTraits = {};
  const workers = new WarmWorkers(folder, scratch);
  /** Null where there can be none. */
  let shims: Shims | null | undefined = usesWorkers ? undefined : null;

  const openShims = (): Shims | null => {
    const calls = nextPipe();
    try {
      return calls === undefined ? null : new Shims(calls, warmFiles, workers, scratch);
    } catch {
      // There is no /proc.
      return null;
    }
  };
  const environments = new Map<string, Environment>();
  const environmentOf = ({ env: own }: Suite, wantsShims: boolean): Environment =>
    memoized(environments, JSON.stringify([own, wantsShims]), () => {
      // Last, so that a suite written for another `calyx` on PATH goes on testing that one.
      const PATH = [own.PATH || inherited.PATH || "/usr/bin:/bin", join(scratch, "bin")].join(delimiter);
      if (wantsShims && shims === undefined) shims = openShims();
      return { ...inherited, ...own, PATH: wantsShims && shims ? shims.addTo(PATH) : PATH };
    });

  const inShell = async (
    command: string,
    words: string[] | undefined,
    suite: Suite,
    job: Job,
    input?: string,
  ): Promise<number> => {
    const env = environmentOf(suite, !INSPECTS_PATH.test(suite.command));
    let launcher = await launchers.take((each) => each.env === env);
    if (!launcher) {
      const [stdout, stderr] = [nextPipe(), nextPipe()];
      if (stdout === undefined || stderr === undefined)
        return runInNewShell(withInput(command, input), folder, env, job);
      launcher = new Launcher(folder, env, { stdout, stderr }, traits);
    }
    return launchers.keepAfter(launcher, launcher.run(command, words, job, input));
  };

  /** Undefined if nothing has run. */
  const inWorker = async (call: Call, suite: Suite, job: Job, take: TakeOutput): Promise<number | undefined> => {
    const ending = await workers.lend(call, job.stop, (worker) => worker.run(call, take, job.stop));
    if (job.stop.aborted) return SIGNALLED;
    if (!ending || "status" in ending) return ending?.status;
    // Shells differ in what they say of a program that a signal ends, so this one is shown such a program.
    const signal = ending.signal.replace(/^SIG/, "");
    return inShell(`/bin/sh -c 'kill -s ${signal} $$'`, undefined, suite, { ...job, onShellEnd: undefined });
  };

  let pipesFilled = 0;
  /** Runs the call to its end and then the filter, which is one of the orders that a shell might give them. */
  const throughFilter = async (call: Call, filter: string[], suite: Suite, job: Job): Promise<number | undefined> => {
    const piped: Buffer[] = [];
    const take: TakeOutput = (stream, chunk) =>
      stream === "stdout" ? piped.push(chunk) : job.output.add(stream, chunk);
    if ((await inWorker(call, suite, job, take)) === undefined) return undefined;
    if (job.stop.aborted) {
      job.output.add("stdout", Buffer.concat(piped));
      return SIGNALLED;
    }
    const input = join(scratch, `piped-${pipesFilled++}`);
    writeFileSync(input, Buffer.concat(piped));
    return inShell(shellLine(filter), filter, suite, job, input).finally(() => unlinkSync(input));
  };

  /** The words that have been found to name some other program. If it has gone since, the shell says so. */
  const otherPrograms = new Set<string>();
  /** Whether the words start a program, and the call if that is one of ours. */
  const identify = ([word, ...argv]: readonly string[], suite: Suite): Call | boolean => {
    if (otherPrograms.has(word)) return true;
    const env = environmentOf(suite, false);
    const program = findProgram(word, env.PATH as string, folder);
    const name = program && warmNames.get(program);
    if (program && !name && !runsInWorker(word)) otherPrograms.add(word);
    return name && usesWorkers ? { name, argv, cwd: folder, env } : program !== undefined;
  };
  const isWarm = ({ suite }: Test): boolean => usesWorkers && namesOurCommand(suite.command);
  let parser: Promise<typeof import("./filtered-call.js")> | undefined;

  return {
    async execute(test, job) {
      const { suite, path } = test;
      const args = argumentsOf(test, folder);
      const command = shellCommand(suite.command, path, args);
      const plain = plainWords(suite.command, path, args);
      let understood: FilteredCall | undefined = plain && { words: plain };
      if (!plain && isWarm(test)) {
        parser ??= import("./filtered-call.js");
        understood = (await parser).filteredCall(command, folder, environmentOf(suite, false));
      }
      const call = understood ? identify(understood.words, suite) : false;
      if (typeof call === "object") {
        const status = await (understood?.filter
          ? throughFilter(call, understood.filter, suite, job)
          : inWorker(call, suite, job, job.output.add.bind(job.output)));
        if (status !== undefined) return status;
      }
      return inShell(command, call ? plain : undefined, suite, job);
    },
    isWarm,
    async close() {
      await Promise.all([launchers.close(), shims?.close()]);
      await workers.close();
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
