/** Looks closely at the ports that the generated code suspects, once a cycle has settled. */

import { postOrder } from "../../../compiler/analysis/dependency-order.js";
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
  const inputsOf = (signal: Signal): Signal[] => activeFanIn(signal, values).filter(isOnCycle).reverse();
  postOrder(suspects.filter(isOnCycle), inputsOf, (path, start) => {
    const trail = path.map(({ node }) => node);
    throw loopError(trail.slice(trail.indexOf(start)), values);
  });
}
