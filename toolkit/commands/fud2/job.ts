/** One run of the driver, with everything on the command line checked and settled. */

import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import type { Io } from "../../host/command/io.js";
import { parseFlags } from "../../host/compiling/flag-string.js";
import { addPluginFlag } from "../../host/compiling/flags.js";
import { isInstalled } from "../../host/processes/find-tool.js";
import { parseCycleLimit } from "../../simulation/simulators/cycle-limit.js";
import { icarus } from "../../simulation/simulators/icarus.js";
import { interpreter } from "../../simulation/simulators/interpreter.js";
import { addInterpreterFlags, type InterpreterFlags } from "../../simulation/simulators/interpreter-flags.js";
import type { SimulationOptions, Simulator } from "../../simulation/simulators/simulator.js";
import { verilator } from "../../simulation/simulators/verilator.js";
import { withIcarusFallback } from "./icarus-fallback.js";
import { chooseRoute, type Route, type RouteRequest } from "./route.js";
import { type Key, parseSettings, type Settings, wordsOf } from "./settings.js";

export interface Request extends RouteRequest {
  readonly set?: readonly string[];
  readonly mode: "run" | "plan" | "cmds";
  readonly quiet?: boolean;
  readonly verbose?: boolean;
  readonly keep?: boolean;
  readonly dir?: string;
}

export interface Job {
  readonly request: Request;
  readonly route: Route;
  readonly settings: Settings;
  /** Those in `cider.flags`. */
  readonly plugins: readonly string[];
  readonly simulator?: Simulator;
  readonly limits: Pick<SimulationOptions, "cycleLimit" | "hangSeconds">;
}

type CiderFlags = InterpreterFlags & { readonly plugin?: readonly string[] };

function ciderFlags({ simulator }: Route, settings: Settings): CiderFlags {
  const words = simulator === "cider" ? wordsOf(settings, "cider.flags") : [];
  return parseFlags<CiderFlags>("cider.flags", words, (parser) => addPluginFlag(addInterpreterFlags(parser)));
}

function simulatorFor({ simulator }: Route, flags: InterpreterFlags, request: Request, io: Io): Simulator | undefined {
  if (simulator !== "cider") return simulator && { icarus, verilator }[simulator];
  // Icarus could honour none of the interpreter's flags.
  const isPlain = Object.keys(flags).length === 0;
  return isPlain ? withIcarusFallback(interpreter(), request.quiet === true, io) : interpreter(flags);
}

function limitsOf(settings: Settings): Job["limits"] {
  const [cycles, seconds] = [settings.get("sim.cycle_limit"), settings.get("sim.hang_seconds")];
  if (seconds !== undefined && !(Number(seconds) > 0))
    fail(`sim.hang_seconds must be a number above 0, but is ${seconds || "empty"}`);
  return {
    cycleLimit: cycles === undefined ? undefined : parseCycleLimit(cycles, "sim.cycle_limit"),
    hangSeconds: seconds === undefined ? undefined : Number(seconds),
  };
}

export function settleJob(request: Request, io: Io): Job {
  const settings = parseSettings(request.set ?? []);
  const route = chooseRoute(request, () => isInstalled(icarus, io.env));
  if (settings.has("jq.expr") && settings.has("jq.file")) fail("give jq.expr or jq.file, not both");
  const { plugin: plugins = [], ...flags } = ciderFlags(route, settings);
  return {
    request,
    route,
    settings,
    plugins,
    simulator: simulatorFor(route, flags, request, io),
    limits: limitsOf(settings),
  };
}

/** The keys that were set, but that no step of the route reads. */
export function unusedKeys({ route, settings }: Job): Key[] {
  const isUsed = (key: Key): boolean => {
    if (key === "sim.hang_seconds") return route.simulator === "icarus" || route.simulator === "verilator";
    if (key.startsWith("sim.")) return route.simulator !== undefined;
    if (key.startsWith("cider.")) return route.simulator === "cider";
    return key.startsWith("calyx.") ? route.from === "calyx" : route.to === "jq";
  };
  return [...settings.keys()].filter((key) => !isUsed(key));
}
