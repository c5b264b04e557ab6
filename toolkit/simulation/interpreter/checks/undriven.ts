/** Finds a value from an undriven `@data` input that is stored, or that decides what happens. */

import { responseTime } from "../../../../compiler/analysis/cell-behaviour.js";
import { type Diagnostic, type Span, warning } from "../../../../compiler/diagnostics/diagnostic.js";
import { Attribute } from "../../../../compiler/ir/attribute-table.js";
import type { PortDefinition } from "../../../../compiler/ir/program.js";
import { interfacePort, portsWith } from "../../../../compiler/ir/scope.js";
import { drivingSpan } from "../faults.js";
import type { Design } from "../instance.js";
import type { Driver, Signal, Values } from "../netlist.js";
import { SimulationError } from "../simulation-error.js";
import { type CellInstance, cellInstances, inputsOf, isStatefulPrimitive } from "./cells.js";
import { allBits, type Unknown, UnknownBits } from "./unknown-bits.js";

/** A place where a value has a lasting effect. */
interface Use {
  readonly signal: Signal;
  /** Completes "its value ...". */
  readonly effect: string;
  /** Whether it matters in this cycle. It is asked in every cycle. */
  matters(): boolean;
  place(): Span | undefined;
}

/** A primitive with no enable takes its operands in every cycle, and what it makes of them comes out later. */
interface Pipeline {
  readonly operands: readonly Signal[];
  readonly latency: number;
  readonly leaving: Map<number, Unknown>;
}

const MOST_WARNINGS = 5;

function isDataCell({ cell }: CellInstance): boolean {
  return cell.attributes.has(Attribute.data);
}

function isUndefinedValue({ prototype }: CellInstance): boolean {
  return prototype.entry?.operation === "undefined";
}

/** A wire that is 0 while no group drives it is how programs carry signals between groups. */
function isWorthWarning(instance: CellInstance): boolean {
  const isWire = instance.prototype.entry?.operation === "wire";
  return !isWire && !isDataCell(instance) && !instance.cell.attributes.has(Attribute.control);
}

export class UndrivenChecker {
  private readonly owners = new Map<Signal, CellInstance>();
  private readonly origins = new Map<Signal, () => Unknown | undefined>();
  private readonly pipelines: Pipeline[] = [];
  private readonly unknowns: UnknownBits;
  private readonly uses: readonly Use[];
  private warnings = 0;

  /**
   * Without `warn`, it fails on the inputs of `@data` cells, which may hold anything. With it, it warns of the inputs of
   * other cells, which are 0 here but not in every compiler, if they are stored with no assignment to them in force.
   */
  constructor(
    design: Design,
    private readonly values: Values,
    private readonly warn?: (warning: Diagnostic) => void,
  ) {
    const cells = cellInstances(design);
    for (const instance of cells) {
      if (warn ? isWorthWarning(instance) : isDataCell(instance))
        for (const { name, direction } of portsWith(instance.prototype, Attribute.data))
          if (direction === "input") this.addOrigin(instance, name);
      if (!warn && isUndefinedValue(instance)) this.addOrigin(instance, "out");
    }
    const stateful = this.origins.size === 0 ? [] : cells.filter(isStatefulPrimitive);
    for (const instance of stateful) this.addPipeline(instance);
    this.unknowns = new UnknownBits(design.netlist.signals, this.origins, values, !warn);
    const uses = stateful.flatMap((instance) => this.operandUses(instance));
    const decisions = warn
      ? []
      : this.controlUses(design).concat(stateful.flatMap((instance) => this.enableUses(instance)));
    this.uses = decisions.concat(uses).filter(({ signal }) => this.unknowns.canReach(signal));
  }

  private isHigh(signal: Signal | undefined): boolean {
    return signal !== undefined && this.values.isHigh(signal);
  }

  private addOrigin(instance: CellInstance, name: string): void {
    const drives = ({ when, within, isBinding }: Driver): boolean =>
      this.isHigh(this.warn || isBinding ? within : when);
    const port = instance.port(name);
    if (!port) return;
    this.owners.set(port, instance);
    this.origins.set(port, () =>
      port.drivers.some(drives) ? undefined : { bits: allBits(port), origin: port, cycle: this.values.cycle },
    );
  }

  private addPipeline({ prototype, port }: CellInstance): void {
    const { enables, operands } = inputsOf(prototype);
    if (enables.length > 0 || prototype.latency === undefined) return;
    const leaving = new Map<number, Unknown>();
    this.pipelines.push({
      operands: operands.flatMap(({ name }) => port(name) ?? []),
      latency: prototype.latency,
      leaving,
    });
    for (const { name, direction } of prototype.ports.values()) {
      const output = direction === "output" ? port(name) : undefined;
      if (!output) continue;
      this.origins.set(output, () => {
        const unknown = leaving.get(this.values.cycle);
        return unknown && { ...unknown, bits: allBits(output) };
      });
    }
  }

  private operandUses({ prototype, port, path, cell }: CellInstance): Use[] {
    const { enables, operands } = inputsOf(prototype);
    const [go, done] = [interfacePort(prototype, "go"), interfacePort(prototype, "done")];
    const time = go && responseTime(prototype, go);
    const partner = ({ attributes }: PortDefinition): unknown => attributes.get(Attribute.write_together);
    return operands.flatMap((operand) => {
      const needed = enables
        .filter((enable) => enable === go || (partner(operand) !== undefined && partner(enable) === partner(operand)))
        .map(({ name }) => port(name));
      const signal = port(operand.name);
      if (!signal || needed.length === 0) return [];
      let wasOn = false;
      // A cell that takes several cycles reads its operands in the first.
      const matters = (): boolean => {
        const isOn = needed.every((enable) => this.isHigh(enable));
        const isFirst = !wasOn || !go || time === 1 || (time === undefined && this.isHigh(done && port(done.name)));
        wasOn = isOn;
        return isOn && isFirst;
      };
      const place = (): Span | undefined => drivingSpan([signal, ...needed], this.values) ?? cell.span;
      return [{ signal, effect: `reaches the state of ${path}`, matters, place }];
    });
  }

  private enableUses({ prototype, port, cell }: CellInstance): Use[] {
    return inputsOf(prototype).enables.flatMap(({ name }) => {
      const signal = port(name);
      if (!signal) return [];
      const place = (): Span | undefined =>
        signal.drivers.find(({ within, span }) => span && this.isHigh(within))?.span ?? cell.span;
      return [{ signal, effect: `reaches the enable ${signal.path}`, matters: () => true, place }];
    });
  }

  private controlUses({ sites }: Design): Use[] {
    return sites.flatMap(({ active, reads, span }) => [
      ...reads.map((signal) => ({
        signal,
        effect: "reaches this condition",
        matters: () => this.isHigh(active),
        place: () => span,
      })),
      { signal: active, effect: "decides whether this statement is running", matters: () => true, place: () => span },
    ]);
  }

  check(): void {
    const { unknowns, values } = this;
    if (this.warnings >= MOST_WARNINGS) return;
    unknowns.nextCycle();
    for (const use of this.uses) {
      const unknown = use.matters() ? unknowns.of(use.signal) : undefined;
      if (unknown) this.report(unknown, use);
    }
    for (const { operands, latency, leaving } of this.pipelines) {
      const entering = operands.map((operand) => unknowns.of(operand)).find(Boolean);
      if (entering) leaving.set(values.cycle + latency, entering);
    }
    for (const { leaving } of this.pipelines) leaving.delete(values.cycle);
  }

  private report({ origin, cycle }: Unknown, { effect, place }: Use): void {
    const owner = this.owners.get(origin);
    if (!owner) return;
    const later = cycle === this.values.cycle ? "" : ` in cycle ${this.values.cycle}`;
    if (isUndefinedValue(owner)) {
      const problem = `undefined value in cycle ${cycle}: ${origin.path} may hold anything, and its value ${effect}${later}`;
      throw new SimulationError(
        "undriven",
        problem,
        place(),
        { help: "use a constant where the value matters" },
        { cycle },
      );
    }
    const message = `undriven input in cycle ${cycle}: nothing drives ${origin.path}, and its value ${effect}${later}`;
    if (!this.warn)
      throw new SimulationError(
        "undriven",
        message,
        place(),
        {
          related: [
            { message: `${owner.path} is @data, so its undriven inputs may hold anything`, span: owner.cell.span },
          ],
          help: "drive the input whenever its value is used, or remove @data from the cell to get 0",
        },
        { cycle },
      );
    // Each port is warned of once.
    this.owners.delete(origin);
    if (++this.warnings <= MOST_WARNINGS)
      this.warn(
        warning(message, place(), { help: "it is 0 with this compiler, but other compilers leave it unknown" }),
      );
  }
}
