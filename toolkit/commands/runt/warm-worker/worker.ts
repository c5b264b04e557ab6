/** A process that runs one command after another, so that Node starts and the compiler loads only once. It is built as CommonJS. */

import { createReadStream } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import type { ImportCache } from "../../../../compiler/syntax/load.js";
import { calmJit } from "../../../host/command/calm-jit.js";
import type { Command } from "../../../host/command/io.js";
import { runCommand } from "../../../host/command/run-in-process.js";
import { packageRoot } from "../../../host/files/package-root.js";
import { isBuiltIntoWorker, type Reply, type Request } from "./protocol.js";

/** A command comes with the code that makes it a process, from the same bundle, so that they share their error classes. */
type Loaded = { readonly command: Command; readonly runCommand: typeof runCommand };

const loaded = new Map<string, Loaded | undefined>();
const importCache: ImportCache = new Map();
const ownUmask = process.umask();

async function load(name: string): Promise<Loaded | undefined> {
  if (isBuiltIntoWorker(name)) {
    if (name === "cider") return { command: (await import("../../cider/command.js")).cider, runCommand };
    return { command: (await import("../../calyx/command.js")).calyx, runCommand };
  }
  const url = pathToFileURL(join(packageRoot(), "dist", "workers", "warm-commands.js")).href;
  const modules: typeof import("./commands.js") = await import(url);
  const command = await modules.WARM_COMMANDS.get(name)?.();
  return command && { command, runCommand: modules.runCommand };
}

async function answer(request: Request): Promise<Reply> {
  if (request.kind === "load") {
    loaded.set(request.name, await load(request.name));
    return { status: loaded.get(request.name) ? 0 : 1 };
  }
  const { name, argv, cwd, env, umask = ownUmask, stdin, mergesStreams } = request;
  if (env) {
    for (const key of Object.keys(process.env)) delete process.env[key];
    Object.assign(process.env, env);
  }
  process.chdir(cwd);
  process.umask(umask);
  // For `console.error`, in a pass that is being debugged.
  Object.assign(process.stderr, { fd: mergesStreams ? 1 : 2 });
  let input: Readable | undefined;
  const openStdin = (): Readable => {
    input ??= stdin ? createReadStream(stdin.path, { start: stdin.start }) : Readable.from([]);
    return input;
  };
  const { command, runCommand: run } = loaded.get(name) as Loaded;
  const stdinPath = stdin?.path ?? "/dev/null";
  const filesRead = new Set<string>();
  const status = await run(command, argv, { importCache, filesRead, stdinPath, openStdin, mergesStreams });
  const hasReadInput = stdin !== undefined && input !== undefined;
  // A read that still waits would take bytes that are meant for another process, and a plugin may keep state.
  const isSpent = (hasReadInput && !input?.readableEnded) || [...filesRead].some((path) => /\.[cm]?js$/.test(path));
  return { status: status & 0xff, hasReadInput, isSpent };
}

calmJit();
process.on("message", async (request: Request) => {
  const reply = await answer(request);
  if (process.connected) process.send?.(reply);
});
// runt has been killed. A command that has something to clean up may still do so.
process.on("disconnect", () => process.kill(process.pid, "SIGTERM"));
