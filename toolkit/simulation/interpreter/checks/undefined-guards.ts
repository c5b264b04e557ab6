/** Undefined values as the Rust interpreter has them: a `@data` input is undefined while nothing drives it. */
import { Attribute } from "../../../../compiler/ir/attribute-table.js";
import { portsWith } from "../../../../compiler/ir/scope.js";
import type { Design } from "../instance.js";
import type { Driver, Signal, Values } from "../netlist.js";
import { SimulationError } from "../simulation-error.js";
import { cellInstances } from "./cells.js";
import { allBits, type Unknown, UnknownBits } from "./unknown-bits.js";

export function undefinedValues(design: Design, values: Values): UnknownBits {
  const origins = new Map<Signal, () => Unknown | undefined>();
  const drives = ({ when, within, isBinding }: Driver): boolean => values.isHigh(isBinding ? within : when);
  for (const { prototype, port } of cellInstances(design)) {
    // A wire that is 0 while no group drives it is how programs carry signals between groups.
    if (prototype.entry?.operation === "wire") continue;
    for (const { name, direction } of portsWith(prototype, Attribute.data)) {
      const origin = direction === "input" ? port(name) : undefined;
      if (!origin) continue;
      origins.set(origin, () =>
        origin.drivers.some(drives) ? undefined : { bits: allBits(origin), origin, cycle: values.cycle },
      );
    }
  }
  return new UnknownBits(design.netlist.signals, origins, values, false);
}

export class UndefinedGuardChecker {
  private readonly unknowns: UnknownBits;
  private readonly guarded: readonly Driver[];

  constructor(
    design: Design,
    private readonly values: Values,
  ) {
    this.unknowns = undefinedValues(design, values);
    this.guarded = design.netlist.signals.flatMap(({ drivers }) =>
      drivers.filter(({ guardReads }) => guardReads.some((read) => this.unknowns.canReach(read))),
    );
  }

  check(): void {
    const { unknowns, values } = this;
    unknowns.nextCycle();
    for (const { within, when, target, span } of this.guarded) {
      const unknown = values.isHigh(within) ? unknowns.of(when) : undefined;
      if (!unknown) continue;
      const message = `undefined guard in cycle ${values.cycle}: whether ${target.path} is assigned depends on ${unknown.origin.path}, which nothing drives`;
      throw new SimulationError("undriven", message, span, { help: "drive the input whenever the guard is tested" });
    }
  }
}
