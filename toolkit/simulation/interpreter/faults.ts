/** Looks closely at the ports that the generated code suspects, once a cycle has settled. */
import type { Span } from "../../../compiler/diagnostics/diagnostic.js";
import type { Driver, Signal, Values } from "./netlist.js";
import { resolve } from "./simplify.js";
import { SimulationError } from "./simulation-error.js";

export function activeDrivers(port: Signal, values: Values): Driver[] {
  return port.drivers.filter(({ when }) => values.isHigh(when));
}

/** The signals whose data flows into `signal` in this cycle. */
export function activeFanIn(signal: Signal, values: Values): readonly Signal[] {
  if (signal.drivers.length > 0) return activeDrivers(signal, values).map(({ source }) => source);
  return signal.follows ? [signal.follows] : (signal.operands?.((each) => values.read(each)) ?? []);
}

/** The place of the first active assignment to any of `ports`. */
export function drivingSpan(ports: readonly (Signal | undefined)[], values: Values): Span | undefined {
  return ports.flatMap((port) => (port ? activeDrivers(port, values) : [])).find(({ span }) => span)?.span;
}

export function checkConflict(port: Signal, values: Values): void {
  const [first, ...others] = activeDrivers(port, values);
  const conflicting = others.find(({ source }) => resolve(source) !== resolve(first.source));
  if (!conflicting) return;
  const given = [first, conflicting].map(({ source }) => values.read(source)).join(" and ");
  throw new SimulationError(
    "conflict",
    `conflicting drivers in cycle ${values.cycle}: ${port.path} is given both ${given}`,
    first.span,
    {
      related: [{ message: "this assignment is active too", span: conflicting.span }],
      help: "at most one assignment to a port may be active in a cycle",
    },
  );
}

export function loopError(members: readonly Signal[], values: Values): SimulationError {
  const [first, ...others] = members.flatMap((port) => {
    const [driver = port.drivers[0]] = activeDrivers(port, values);
    return driver?.span ? [driver] : [];
  });
  return new SimulationError(
    "loop",
    `combinational loop in cycle ${values.cycle}: ${first?.target.path ?? "a signal"} depends on itself`,
    first?.span,
    {
      related: others.slice(0, 6).map(({ target, span }) => ({ message: `it passes through ${target.path}`, span })),
      help: "break the loop with a register",
    },
  );
}

/**
 * Follows the data that flows in this cycle back from each suspect. Groups may use the same cells in opposite orders,
 * so a loop in the netlist counts only when all of it is active.
 */
export function checkLoops(suspects: readonly Signal[], isOnCycle: (signal: Signal) => boolean, values: Values): void {
  const isFinished = new Map<Signal, boolean>();
  const open = (signal: Signal): { signal: Signal; rest: Signal[] } => {
    isFinished.set(signal, false);
    return { signal, rest: activeFanIn(signal, values).filter(isOnCycle) };
  };
  for (const suspect of suspects) {
    const path = isFinished.has(suspect) || !isOnCycle(suspect) ? [] : [open(suspect)];
    while (path.length > 0) {
      const { signal, rest } = path[path.length - 1];
      const next = rest.pop();
      if (!next) {
        isFinished.set(signal, true);
        path.pop();
      } else if (!isFinished.has(next)) {
        path.push(open(next));
      } else if (!isFinished.get(next)) {
        const trail = path.map((frame) => frame.signal);
        throw loopError(trail.slice(trail.indexOf(next)), values);
      }
    }
  }
}
