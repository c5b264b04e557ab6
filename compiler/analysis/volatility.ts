import { forEachRead } from "../ir/assignments.js";
import { type Atom, cellPort, ownPort, type Port } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { append, memoized } from "../ir/collections.js";
import type { Component } from "../ir/program.js";
import { portsWith } from "../ir/scope.js";
import { forEachConnection } from "./activity.js";
import { mixedRefTypes, outermostComponents } from "./callers.js";
import { hasFreeRunningState, holdsValue, mayHidePaths } from "./cell-behaviour.js";
import type { ProgramWiring, Wiring } from "./wiring.js";

/** How far a value can be trusted from one cycle to the next. Each level includes the doubts of those before it. */
export enum Volatility {
  /** It follows registers that hold their values, so it can be read in any cycle. */
  Steady,
  /** It comes from registers, but may last for one cycle only, as `done` does. */
  Transient,
  /** It depends on which groups are active in the same cycle. */
  Live,
}

/** A value that depends on more ports than this is given up on, to keep the analysis linear. */
const MOST_PORTS_FOLLOWED = 2000;

export class VolatilityAnalysis {
  private readonly known = new Map<Component, Map<string, Volatility>>();
  private readonly outwardEffects = new Map<Component, boolean>();
  private arguments?: Map<string, { caller: Component; port: Port }[]>;

  constructor(private readonly wiring: ProgramWiring) {}

  of(component: Component, atom: Atom): Volatility {
    if (atom.kind === "literal") return Volatility.Steady;
    const known = memoized(this.known, component, () => new Map<string, Volatility>());
    return memoized(known, atom.text, () => {
      const wiring = this.wiring.of(component);
      let worst = Volatility.Steady;
      let followed = 0;
      const isLive = wiring.someUpstream([atom], (port) => {
        if (wiring.isControlled(port) || this.mayFollowCaller(wiring, port) || ++followed > MOST_PORTS_FOLLOWED)
          return true;
        worst = Math.max(worst, port.kind === "own" ? this.ofInput(component, port) : this.ofOutput(wiring, port));
        return false;
      });
      return isLive ? Volatility.Live : worst;
    });
  }

  /** The caller may drive the inputs of a `ref` cell from the component's outputs, or lend one with other paths. */
  private mayFollowCaller({ scope }: Wiring, port: Port): boolean {
    const cell = scope.component.cells.get(port.parent);
    if (!cell?.isRef) return false;
    return scope.definition(port)?.direction === "input" || mixedRefTypes(this.wiring.program).has(cell.prototype);
  }

  isSteady(component: Component, atom: Atom): boolean {
    return this.of(component, atom) === Volatility.Steady;
  }

  /** Whether a cell's state can move while no group asks it to. */
  isFreeRunning(wiring: Wiring, cell: string): boolean {
    const prototype = wiring.scope.prototype(cell);
    if (prototype.isComb) return false;
    if (hasFreeRunningState(prototype) || wiring.leftRunning.has(cell)) return true;
    if (!wiring.isWiredIn(cell)) return false;
    return portsWith(prototype, Attribute.go).some((go) =>
      wiring.driversOf(cellPort(cell, go.name)).some(({ source }) => source.kind !== "literal" || source.value !== 0n),
    );
  }

  /** Whether a cell's output may change with no input changing. */
  isTransient(wiring: Wiring, port: Port): boolean {
    const prototype = port.kind === "cell" ? wiring.scope.findPrototype(port.parent) : undefined;
    const definition = prototype?.ports.get(port.name);
    if (!prototype || definition?.direction !== "output") return false;
    if (definition.attributes.has(Attribute.done) || this.isFreeRunning(wiring, port.parent)) return true;
    if (prototype.kind === "primitive") return !holdsValue(prototype, definition);
    const known = memoized(this.known, prototype, () => new Map<string, Volatility>());
    const inner = this.wiring.of(prototype);
    const fromInside = (): Volatility =>
      inner.someUpstream([ownPort(port.name)], (each) => this.isTransient(inner, each))
        ? Volatility.Transient
        : Volatility.Steady;
    return memoized(known, `output ${port.name}`, fromInside) === Volatility.Transient;
  }

  private ofOutput(wiring: Wiring, port: Port): Volatility {
    return this.isTransient(wiring, port) ? Volatility.Transient : Volatility.Steady;
  }

  /** An input can answer to the component's own groups only if those reach outside it, and a caller wires that back. */
  ofInput(component: Component, port: Port): Volatility {
    const definition = component.ports.get(port.name);
    if (
      definition?.direction !== "input" ||
      definition.attributes.has(Attribute.stable) ||
      !this.reachesOutside(component)
    ) {
      return Volatility.Steady;
    }
    if (outermostComponents(this.wiring.program).has(component.name)) return Volatility.Live;
    this.arguments ??= this.findArguments();
    const known = memoized(this.known, component, () => new Map<string, Volatility>());
    const passed = this.arguments.get(`${component.name}.${port.name}`) ?? [];
    return memoized(known, `input ${port.name}`, () =>
      passed.reduce((worst, each) => Math.max(worst, this.of(each.caller, each.port)), Volatility.Steady),
    );
  }

  private isOfUnknownLogic({ scope }: Wiring, port: Port): boolean {
    const prototype = port.kind === "cell" ? scope.findPrototype(port.parent) : undefined;
    if (prototype?.kind !== "component") return prototype !== undefined && mayHidePaths(prototype);
    return this.reachesOutside(prototype);
  }

  private reachesOutside(component: Component): boolean {
    return memoized(this.outwardEffects, component, () => {
      const wiring = this.wiring.of(component);
      const outputs = [...component.ports.values()]
        .filter((port) => port.direction === "output")
        .map((port) => ownPort(port.name));
      if (wiring.someUpstream(outputs, (port) => wiring.isControlled(port) || this.isOfUnknownLogic(wiring, port)))
        return true;
      return [...component.cells.values()].some((cell) => cell.isRef);
    });
  }

  /** For each `component.input`, the ports that its callers compute it from. */
  private findArguments(): Map<string, { caller: Component; port: Port }[]> {
    const { components } = this.wiring.program;
    const found = new Map<string, { caller: Component; port: Port }[]>();
    for (const caller of components.values()) {
      forEachConnection(caller, (assignment) => {
        const { target } = assignment;
        const callee = target.kind === "cell" ? caller.cells.get(target.parent)?.prototype : undefined;
        if (callee === undefined || !components.has(callee)) return;
        forEachRead(assignment, (port) => append(found, `${callee}.${target.name}`, { caller, port }));
      });
    }
    return found;
  }
}
