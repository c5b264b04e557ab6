/** What a primitive does over time, from its attributes and, where those mislead, from its entry in the table. */
import { Attribute } from "../ir/attribute-table.js";
import { numberAttribute } from "../ir/attributes.js";
import { derived } from "../ir/collections.js";
import { calleesFirst } from "../ir/hierarchy.js";
import type { PortDefinition, Primitive, Program, Prototype } from "../ir/program.js";
import { declaredLatency, interfacePort, isClockOrReset } from "../ir/scope.js";

const dataInputsAmong = derived((ports: Prototype["ports"]) =>
  [...ports.values()].filter((port) => port.direction === "input" && !isClockOrReset(port)).map((port) => port.name),
);

export function dataInputs(prototype: Prototype): readonly string[] {
  return dataInputsAmong(prototype.ports);
}

/** The inputs that reach an output within a cycle. */
export function primitivePaths(primitive: Primitive, output: PortDefinition): readonly string[] {
  if (primitive.isComb) return dataInputs(primitive);
  const together = output.attributes.get(Attribute.read_together);
  const [, hidden] = Object.entries(primitive.entry?.paths ?? {}).find(([name]) => name === output.name) ?? [];
  if (together === undefined && !hidden) return [];
  return dataInputs(primitive).filter(
    (name) =>
      hidden?.includes(name) ||
      (together !== undefined && primitive.ports.get(name)?.attributes.get(Attribute.read_together) === together),
  );
}

/** Whether an output keeps its value while the cell is left alone, as `done` does not. */
export function holdsValue(primitive: Primitive, output: PortDefinition): boolean {
  if (output.attributes.has(Attribute.done)) return false;
  if (primitive.isComb || output.attributes.has(Attribute.stable) || output.attributes.has(Attribute.read_together))
    return true;
  return primitive.entry?.holds?.includes(output.name) === true;
}

/** Whether a cell has state that moves without a go port to say when. */
export function hasFreeRunningState(prototype: Prototype): boolean {
  return !prototype.isComb && !interfacePort(prototype, "go") && interfacePort(prototype, "clk") !== undefined;
}

/** Whether an output may follow an input within a cycle though nothing says so, as when `comb` is left off a primitive. */
export function mayHidePaths(prototype: Prototype): boolean {
  if (prototype.kind !== "primitive" || prototype.entry?.operation) return false;
  return [...prototype.ports.values()].some(
    (port) => port.direction === "output" && !port.attributes.has(Attribute.done) && !holdsValue(prototype, port),
  );
}

/**
 * The primitives that declare nothing of their state, and the components that hold one. Such a cell may do anything
 * when it is driven, such as print or talk to a device.
 */
export const typesWithUnknownEffects = derived((program: Program): ReadonlySet<string> => {
  const types = new Set<string>();
  for (const { name, entry, isComb, attributes } of program.primitives.values()) {
    const isDeclared = isComb || attributes.has(Attribute.share) || attributes.has(Attribute.state_share);
    if (!entry?.operation && !isDeclared) types.add(name);
  }
  for (const { name, cells } of types.size === 0 ? [] : calleesFirst(program))
    if ([...cells.values()].some(({ prototype }) => types.has(prototype))) types.add(name);
  return types;
});

/** Whether a primitive may go on working after `go` falls. One that nothing is known of, not even its latency, may. */
export function mayRunOn(primitive: Primitive): boolean {
  if (primitive.entry?.operation) return primitive.entry.runsOn === true;
  return !primitive.isComb && interfacePort(primitive, "go") !== undefined && declaredLatency(primitive) === undefined;
}

/** The cycles from `go` to `done`, if they are fixed. */
export function responseTime(prototype: Prototype, go: PortDefinition): number | undefined {
  return prototype.entry?.responseTime ?? prototype.latency ?? numberAttribute(go.attributes, Attribute.interval);
}

/** What analyses ask most often about a primitive's port. */
export interface PortRole {
  readonly isGo: boolean;
  readonly isDone: boolean;
  readonly holdsValue: boolean;
  /** Whether it is at either end of a path through the cell. */
  readonly isCombinational: boolean;
}

/** Empty for a primitive that runs by itself, which needs a closer look. */
export const portRoles = derived((primitive: Primitive): ReadonlyMap<string, PortRole> => {
  const ports = hasFreeRunningState(primitive) ? [] : [...primitive.ports.values()];
  const paths = ports.flatMap((port) =>
    port.direction === "output" ? primitivePaths(primitive, port).flatMap((input) => [input, port.name]) : [],
  );
  const roleOf = (port: PortDefinition): PortRole => ({
    isGo: port.attributes.has(Attribute.go),
    isDone: port.attributes.has(Attribute.done),
    holdsValue: holdsValue(primitive, port),
    isCombinational: paths.includes(port.name),
  });
  return new Map(ports.map((port) => [port.name, roleOf(port)]));
});
