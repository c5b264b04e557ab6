/** The older driver's spelling of the same work. */
import type { Command } from "../../host/command/io.js";
import { type Dialect, drive } from "./driver.js";
import type { Request } from "./operation.js";

const INTERPRETED = "interpreter-out";

const STATE_NAMES: ReadonlyMap<string | undefined, string> = new Map([
  ["futil", "calyx"],
  ["icarus-verilog", "verilog-noverify"],
  [INTERPRETED, "dat"],
]);

const OPERATION_NAMES: ReadonlyMap<string, string> = new Map([
  ["icarus-verilog", "icarus"],
  ["verilog", "verilator"],
  ["interpreter", "cider"],
  [INTERPRETED, "cider"],
]);

function translate(request: Request): Request {
  const { from, to, through = [] } = request;
  return {
    ...request,
    from: STATE_NAMES.get(from) ?? from,
    to: STATE_NAMES.get(to) ?? to,
    through: [...through, ...(to === INTERPRETED ? [to] : [])].map((name) => OPERATION_NAMES.get(name) ?? name),
  };
}

const FUD: Dialect = {
  name: "fud",
  usage: "e [options] [FILE] | check | list",
  examples: [
    "fud e design.futil --to dat --through icarus-verilog -s verilog.data data.json   Icarus Verilog",
    "fud e design.futil --to dat --through verilog -s verilog.data data.json          Verilator",
    "fud e design.futil --to interpreter-out -s verilog.data data.json                the interpreter",
  ],
  setting: "KEY VALUE",
  translate,
};

/** `-s KEY VALUE` becomes `-s KEY=VALUE`, before a value that starts with a dash can be taken for an option. */
function joinSettings(argv: readonly string[]): string[] {
  const words = [...argv];
  for (let index = 0; index + 2 < words.length; index++) {
    const [flag, key, value] = words.slice(index, index + 3);
    if ((flag === "-s" || flag === "--set") && !key.includes("=")) words.splice(index + 1, 2, `${key}=${value}`);
  }
  return words;
}

export const fud: Command = (argv, io) =>
  drive(FUD, joinSettings(argv[0] === "e" || argv[0] === "exec" ? argv.slice(1) : argv), io);
