import { type ChildProcess, fork } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import type { Environment } from "../../../toolkit/host/command/io.js";
import { packageRoot } from "../../../toolkit/host/files/package-root.js";
import { makeTemporaryFolder, removeFolder } from "../../../toolkit/host/files/temporary-folder.js";
import { bundleChecker, type Edit } from "./bundle-checker.js";
import type { Reply, Request } from "./checker.js";

/** V8's compilation cache would keep all the code that the interpreter generates. */
const NODE_FLAGS = ["--no-compilation-cache", "--max-old-space-size=512"];

export interface CheckerOptions {
  readonly env: Environment;
  /** How long one request may take. */
  readonly hangSeconds: number;
}

/** A checker that hangs or dies replies with that as its problem, and must not be asked again. */
export type Ask = (request: Request) => Promise<Reply>;

function nextReply(child: ChildProcess, hangSeconds: number): Promise<Reply> {
  return new Promise((resolve) => {
    const settle = (reply: Reply): void => {
      clearTimeout(timer);
      child.off("message", settle).off("exit", onExit);
      resolve(reply);
    };
    const onExit = (status: number | null, signal: string | null): void =>
      settle({ problem: `the check ended with ${signal ?? `status ${status}`}` });
    const timer = setTimeout(() => settle({ problem: `no result in ${hangSeconds} s` }), hangSeconds * 1000);
    child.on("message", settle).on("exit", onExit);
  });
}

const MOST_START_SECONDS = 120;

/** Runs a checker whose passes have been through `edit`, for as long as `use` takes. */
export async function withChecker<Result>(
  edit: Edit,
  { env, hangSeconds }: CheckerOptions,
  use: (ask: Ask) => Promise<Result>,
): Promise<Result> {
  const cache = join(packageRoot(), ".cache");
  mkdirSync(cache, { recursive: true });
  const folder = makeTemporaryFolder("checker", cache);
  const script = join(folder, "checker.js");
  let child: ChildProcess | undefined;
  try {
    await bundleChecker(script, edit);
    const started = fork(script, { env, execArgv: NODE_FLAGS, serialization: "advanced", stdio: "ignore" });
    child = started;
    const { problem } = await nextReply(started, MOST_START_SECONDS);
    if (problem) fail(`the passes under test do not load: ${problem}`);
    return await use((request) => {
      started.send(request);
      return nextReply(started, hangSeconds);
    });
  } finally {
    child?.kill("SIGKILL");
    removeFolder(folder);
  }
}
