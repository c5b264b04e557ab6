/** From `--from`, `--to`, `--through` and the file names to the work that a run does. */
import { extname } from "node:path";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";

export const STATES = {
  calyx: "a Calyx program (.futil)",
  verilog: "SystemVerilog with run-time checks (.sv, .v)",
  "verilog-noverify": "SystemVerilog without them",
  dat: "the results of a simulation, as JSON (.json, .dat)",
  vcd: "the waveform of a simulation (.vcd)",
  jq: "the results, filtered by jq (.jq)",
} as const;

export const OPERATIONS = {
  icarus: "simulate with Icarus Verilog",
  verilator: "simulate with Verilator",
  cider: "run in the interpreter",
} as const;

export type State = keyof typeof STATES;
export type Operation = keyof typeof OPERATIONS;

const EXTENSIONS: ReadonlyMap<string, State> = new Map([
  [".futil", "calyx"],
  [".sv", "verilog"],
  [".v", "verilog"],
  [".json", "dat"],
  [".dat", "dat"],
  [".vcd", "vcd"],
  [".jq", "jq"],
]);

const TARGETS: Readonly<Record<State, readonly State[]>> = {
  calyx: ["calyx", "verilog", "verilog-noverify", "dat", "vcd", "jq"],
  verilog: ["dat", "vcd", "jq"],
  "verilog-noverify": ["dat", "vcd", "jq"],
  dat: ["jq"],
  vcd: [],
  jq: [],
};

export interface RouteRequest {
  readonly input?: string;
  readonly output?: string;
  readonly from?: string;
  readonly to?: string;
  readonly through?: readonly string[];
}

export interface Route {
  readonly from: State;
  readonly to: State;
  /** Whether the Verilog that it compiles leaves out the run-time checks. */
  readonly disableVerify: boolean;
  readonly simulator?: Operation;
  /** The interpreter stands in for a missing Icarus, and so must give the result that Icarus would. */
  readonly isStandIn: boolean;
}

function isState(name: string): name is State {
  return Object.hasOwn(STATES, name);
}

function isOperation(name: string): name is Operation {
  return Object.hasOwn(OPERATIONS, name);
}

function stateOf(flag: "--from" | "--to", name: string | undefined, path: string | undefined): State {
  const states = Object.keys(STATES);
  if (name !== undefined)
    return isState(name)
      ? name
      : fail(`there is no state named ${name}`, undefined, { help: suggestName(name, states) });
  const message = `cannot tell what ${flag === "--from" ? `${path ?? "standard input"} holds` : "to produce"}`;
  const help = `give ${flag} and one of ${states.join(", ")}`;
  return EXTENSIONS.get(extname(path ?? "")) ?? fail(message, undefined, { help });
}

/** `--through` may also name a state, which the route must then pass. */
function requireOnTheWay(name: string, { from, to, simulator }: Route): void {
  if (!isState(name))
    fail(`there is no operation named ${name}`, undefined, { help: suggestName(name, Object.keys(OPERATIONS)) });
  const isCompiledTo = from === "calyx" && simulator !== undefined && name.startsWith("verilog");
  if (name !== from && name !== to && !isCompiledTo && !(name === "dat" && to === "jq"))
    fail(`the way from ${from} to ${to} does not pass through ${name}`);
}

export function chooseRoute(request: RouteRequest, hasIcarus: () => boolean): Route {
  const from = stateOf("--from", request.from, request.input);
  const to = stateOf("--to", request.to, request.output);
  if (!TARGETS[from].includes(to)) {
    const help = `from ${from} one can go to ${TARGETS[from].join(", ") || "nothing"}`;
    fail(`there is no way from ${from} to ${to}`, undefined, { help });
  }
  const through = [...new Set(request.through)];
  const [chosen, second] = through.filter(isOperation);
  const simulates = from !== "dat" && TARGETS.verilog.includes(to);
  const canInterpret = from === "calyx" && to !== "vcd";
  if (second) fail(`one run cannot go through both ${chosen} and ${second}`);
  if (chosen && !simulates)
    fail(`--through ${chosen} runs a design, which the way from ${from} to ${to} does not`, undefined, {
      help: from === "dat" ? undefined : "add --to dat",
    });
  if (chosen === "cider" && !canInterpret) {
    const cause = to === "vcd" ? "writes no waveform" : "runs Calyx programs, not Verilog";
    fail(`the interpreter ${cause}`, undefined, { help: "use --through icarus or --through verilator" });
  }
  const isStandIn = simulates && !chosen && canInterpret && !hasIcarus();
  const simulator = simulates ? (chosen ?? (isStandIn ? "cider" : "icarus")) : undefined;
  const route = { from, to, simulator, isStandIn, disableVerify: [to, ...through].includes("verilog-noverify") };
  for (const name of through) if (!isOperation(name)) requireOnTheWay(name, route);
  return route;
}
