import { Readable } from "node:stream";
import { collect, createParser, parseArguments } from "../../host/command/arguments.js";
import type { Command } from "../../host/command/io.js";

const EXAMPLES = [
  "calyx-lsp              serve the editor that started it",
  "calyx-lsp -l ~/calyx   and look there first for imports",
];

export const calyxLsp: Command = async (argv, io) => {
  const parser = createParser("calyx-lsp", "A language server for Calyx, on standard input and output.", EXAMPLES, io)
    .option("-l, --lib-path <DIR>", "a folder that holds primitives/; repeatable", collect)
    .option("--stdio", "use the standard streams, as it does anyway; some editors pass this");
  const status = parseArguments(parser, argv);
  if (status !== undefined) return status;
  const { serveEditor } = await import("./server.js");
  const input = io.openStdin?.() ?? Readable.from([Buffer.from(await io.readStdin())]);
  try {
    return await serveEditor(input, io, parser.opts<{ libPath?: string[] }>().libPath ?? []);
  } finally {
    input.destroy();
  }
};
