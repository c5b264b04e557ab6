/** `cider debug`: reads commands a line at a time, from a terminal or from a script. */
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { type Io, type Output, wantsColor } from "../../../host/command/io.js";
import { writableOf } from "../../../host/command/output-stream.js";
import { cacheFolder } from "../../../host/files/cache-folder.js";
import { decodeText } from "../../../host/files/decode-text.js";
import { writeAtomically } from "../../../host/files/write-atomically.js";
import type { Debugger } from "../debugger.js";
import { complete, execute } from "./commands.js";
import { goTo } from "./moving.js";
import { BANNER, createSession, reportStop } from "./session.js";

const MOST_HISTORY = 500;

export interface ConsoleOptions {
  /** The cycle to open at. */
  readonly cycle?: number;
  readonly atFailure?: boolean;
  /** By default, standard input and standard output. */
  readonly input?: Readable & { readonly isTTY?: boolean };
  readonly output?: Output;
}

/** History is a convenience, so a folder that cannot be used is no failure. */
function quietly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function readHistory(path: string): string[] {
  return existsSync(path) ? readFileSync(path, "utf8").split("\n").filter(Boolean) : [];
}

function saveHistory(path: string, lines: readonly string[]): void {
  mkdirSync(dirname(path), { recursive: true });
  writeAtomically(path, lines.join("\n"));
}

export async function runConsole(engine: Debugger, io: Io, options: ConsoleOptions = {}): Promise<void> {
  const { output = io.stdout } = options;
  const input: NonNullable<ConsoleOptions["input"]> =
    options.input ?? io.openStdin?.() ?? Readable.from([decodeText(await io.readStdin())]);
  const session = createSession(engine, io.cwd, (text) => output.write(text), wantsColor(io, output));
  const terminal = input.isTTY === true && output.isTerminal;
  const cache = terminal ? cacheFolder(io.env) : undefined;
  const historyPath = cache && join(cache, "cider-history");
  const reader = createInterface({
    input,
    terminal,
    output: terminal ? writableOf(output) : undefined,
    prompt: " > ",
    history: historyPath ? quietly(() => readHistory(historyPath)) : undefined,
    historySize: MOST_HISTORY,
    removeHistoryDuplicates: true,
    completer: (line: string) => complete(session, line),
    crlfDelay: Number.POSITIVE_INFINITY,
  });
  // Taken now, since lines that come before the first is asked for would be lost.
  const lines = reader[Symbol.asyncIterator]();
  let isOpen = true;
  let running: AbortController | undefined;
  const interruptibly = async <T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> => {
    running = new AbortController();
    const result = await work(running.signal);
    running = undefined;
    if (terminal && isOpen && result !== false) reader.prompt(true);
    return result;
  };
  reader.on("close", () => (isOpen = false));
  reader.on("history", (history) => historyPath && quietly(() => saveHistory(historyPath, history)));
  reader.on("SIGINT", () => {
    if (running) return running.abort();
    for (const name of ["e", "u"]) reader.write(null, { ctrl: true, name });
  });
  try {
    session.say(BANNER);
    await interruptibly(async (signal) => {
      if (options.atFailure) reportStop(session, await engine.forward({ signal }));
      else if (options.cycle !== undefined) await goTo(session, options.cycle, signal);
    });
    for await (const line of lines) if (!(await interruptibly((signal) => execute(session, line, signal)))) return;
    session.say(terminal ? ["", "Exiting."] : "Exiting.");
  } finally {
    reader.close();
    // An open pipe would keep the process alive.
    input.destroy();
  }
}
