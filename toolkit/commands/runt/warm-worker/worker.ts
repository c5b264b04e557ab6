/** A process that runs one command after another, so that Node starts and the compiler loads only once. It is built as CommonJS. */

import { fstatSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { ImportCache } from "../../../../compiler/syntax/load.js";
import { calmJit } from "../../../host/command/calm-jit.js";
import type { Command, Output } from "../../../host/command/io.js";
import { packageRoot } from "../../../host/files/package-root.js";
import type { Call, Reply } from "./protocol.js";

/** Even a repeated import goes through the module loader. */
const loaded = new Map<string, Command | undefined>();
const importCache: ImportCache = new Map();

/** The compiler comes from its saved bytecode, and spares the worker Node's module loader. */
async function load(name: string): Promise<Command | undefined> {
  const dist = join(packageRoot(), "dist");
  if (name !== "calyx") {
    const url = pathToFileURL(join(dist, "workers", "warm-commands.js")).href;
    const { WARM_COMMANDS }: typeof import("./commands.js") = await import(url);
    return WARM_COMMANDS.get(name)?.();
  }
  const { calyx }: typeof import("../../calyx/main.js") = require(join(dist, "bin", "calyx.js"));
  // Not before: V8 would then refuse the bytecode.
  calmJit();
  return calyx;
}

async function answer({ name, argv, env, mostBytes }: Call): Promise<Reply> {
  if (env) {
    for (const key of Object.keys(process.env)) delete process.env[key];
    Object.assign(process.env, env);
  }
  const [stdout, stderr]: Buffer[][] = [[], []];
  const interrupter = new AbortController();
  const interrupt = (): void => interrupter.abort();
  let size = 0;
  const into = (chunks: Buffer[]): Output => ({
    isTerminal: false,
    write(chunk) {
      size += Buffer.byteLength(chunk);
      if (size <= mostBytes) chunks.push(Buffer.from(chunk));
      else interrupt();
    },
  });
  try {
    if (!loaded.has(name)) loaded.set(name, await load(name));
    const status = await loaded.get(name)?.(argv, {
      cwd: process.cwd(),
      importCache,
      filesRead: new Set(),
      env: process.env,
      stdout: into(stdout),
      stderr: into(stderr),
      readStdin: async () => new Uint8Array(),
      interruption() {
        // As in a process of its own, SIGTERM is fatal unless the command has something to clean up.
        if (process.listenerCount("SIGTERM") === 0) process.on("SIGTERM", interrupt).on("disconnect", interrupt);
        return interrupter.signal;
      },
    });
    if (size > mostBytes) return { kind: "overflow" };
    // Both of this process's streams are one file, which stays empty unless something printed around `io`.
    if (status === undefined || fstatSync(1).size > 0) return { kind: "tainted" };
    const encode = (chunks: Buffer[]): string => Buffer.concat(chunks).toString("base64");
    return { kind: "done", status: status & 0xff, stdout: encode(stdout), stderr: encode(stderr) };
  } catch {
    return { kind: "tainted" };
  } finally {
    process.off("SIGTERM", interrupt).off("disconnect", interrupt);
  }
}

process.on("message", async (call: Call) => {
  const reply = await answer(call);
  if (process.connected) process.send?.(reply);
});
