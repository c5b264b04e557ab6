import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { Readable } from "node:stream";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { collect, createParser, parseArguments, wholeNumber } from "../../host/command/arguments.js";
import type { Command, Io } from "../../host/command/io.js";
import { writableOf } from "../../host/command/output-stream.js";
import { reportFailure } from "../../host/command/report-failure.js";

/** A client can read any file and load any plugin, so no other machine may connect. */
const LOOPBACK = "127.0.0.1";

const EXAMPLES = [
  "cider-dap                     serve an editor on standard input and output",
  "cider-dap --tcp --port 8888   serve one that connects to this port",
];

interface Flags {
  readonly libPath?: readonly string[];
  readonly tcp?: boolean;
  readonly port: number;
}

async function acceptClient(port: number, io: Io): Promise<Socket> {
  const server = createServer();
  server.maxConnections = 1;
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (problem) {
    const { code, message } = problem as NodeJS.ErrnoException;
    const cause = code === "EADDRINUSE" ? "it is in use" : message;
    fail(`cannot listen on port ${port}: ${cause}`, undefined, { help: "give --port another number, or 0 for any" });
  }
  const { address, port: chosen } = server.address() as AddressInfo;
  io.stderr.write(`Listening on ${address}:${chosen}\n`);
  const [socket] = await once(server, "connection");
  server.close();
  return socket;
}

async function serve({ libPath = [], tcp, port }: Flags, io: Io): Promise<void> {
  const { Adapter } = await import("./adapter.js");
  const socket = tcp ? await acceptClient(port, io) : undefined;
  const input = socket ?? io.openStdin?.() ?? Readable.from([Buffer.from(await io.readStdin())]);
  try {
    await new Adapter(io, libPath).serve(input, socket ?? writableOf(io.stdout));
  } finally {
    if (socket) socket.destroySoon();
    else input.destroy();
  }
}

export const ciderDap: Command = async (argv, io) => {
  const parser = createParser("cider-dap", "Debugs a Calyx program over the Debug Adapter Protocol.", EXAMPLES, io)
    .option("-l, --lib-path <DIR>", "a folder that holds primitives/; repeatable", collect)
    .option("--tcp", `serve one client on ${LOOPBACK}, and not on the standard streams`)
    .option("-p, --port <N>", "the port for --tcp; 0 for any that is free", wholeNumber(0, 65535), 8080);
  return parseArguments(parser, argv) ?? reportFailure(io, () => serve(parser.opts<Flags>(), io));
};
