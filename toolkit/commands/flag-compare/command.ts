import { parseArguments } from "../../host/command/arguments.js";
import type { Command, Io } from "../../host/command/io.js";
import { reportFailure } from "../../host/command/report-failure.js";
import { commandParser, namesCompilerOfSide, type Request, settleRequest } from "./arguments.js";

/** `git bisect run` takes 2 for a bad commit, and skips one for 125. */
const STATUS = { same: 0, different: 1, trouble: 2, untestable: 125 } as const;

async function isSame(request: Request, io: Io): Promise<boolean> {
  const sides = await (await import("./sides.js")).openSides(request.settings, io.interruption());
  if ("campaign" in request) return (await import("./fuzz/fuzz.js")).fuzz(sides, request.campaign, io);
  return (await import("./investigate.js")).investigate(sides, request.investigation, io);
}

export const flagCompare: Command = async (argv, io) => {
  const parser = commandParser(io);
  const compare = async (): Promise<number> =>
    (await isSame(settleRequest(parser, io), io)) ? STATUS.same : STATUS.different;
  const ended = parseArguments(parser, argv, STATUS.trouble);
  return ended ?? reportFailure(io, compare, namesCompilerOfSide(parser) ? STATUS.untestable : STATUS.trouble);
};
