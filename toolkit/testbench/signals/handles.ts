/** `dut.a.b[3]`: the design's hierarchy as objects, each made when it is first named. */
import { substitute } from "../../../compiler/backends/verilog/identifiers.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import type { DesignScope, Member } from "../building/hierarchy.js";
import { refuse } from "../errors.js";
import type { Simulation } from "../scheduling/simulation.js";
import { Constant, type Signal, Vector } from "./signal.js";
import { ArrayWord, type Dimension, WordArray } from "./word-array.js";

/** The top module. `"name" in dut` and `Object.keys(dut)` tell what it holds. */
export interface Dut {
  readonly [name: string]: Handle;
}

/** A signal, an instance, a generate block or a memory. Which of them shows only at run time. */
export type Handle = Signal & Dut & { readonly length: number };

/** What `await`, printers and test runners ask of any object. */
const PROBES =
  /^(then|toJSON|toString|valueOf|constructor|inspect|asymmetricMatch|nodeType|tagName|hasAttribute|_isMockFunction|\$\$typeof|@@.*)$/;

const CALYX_ADVICE =
  'the optimiser inlines instances, and shares or removes cells; to keep them, set flags: "-p no-opt"';

const SIMULATION = Symbol("simulation");

interface Container {
  readonly path: string;
  names(): Iterable<string>;
  find(name: string): unknown;
  missing(name: string): never;
}

function proxyOf(simulation: Simulation, container: Container): Dut {
  const known = new Map<string, unknown>();
  const find = (name: string): unknown => {
    if (!known.has(name)) known.set(name, container.find(name));
    return known.get(name);
  };
  const describe = (): string => container.path;
  const target = { [Symbol.for("nodejs.util.inspect.custom")]: describe };
  return new Proxy(target, {
    get: (_, name) => {
      if (typeof name === "symbol")
        return name === SIMULATION ? simulation : name === Symbol.toPrimitive ? describe : undefined;
      return find(name) ?? (name === "toJSON" ? describe : PROBES.test(name) ? undefined : container.missing(name));
    },
    set: (_, key) => {
      const name = String(key);
      if (find(name) === undefined) container.missing(name);
      return refuse(`cannot assign to ${name} in ${container.path}`, "assign to its .value");
    },
    has: (_, name) => typeof name === "string" && find(name) !== undefined,
    ownKeys: () => [...container.names()],
    getOwnPropertyDescriptor: (_, name) =>
      typeof name === "string" && find(name) ? { value: find(name), enumerable: true, configurable: true } : undefined,
  }) as unknown as Dut;
}

/** `row` is the row-major number of this part among the parts of its depth. */
function arrayHandle(array: WordArray, path: string, dimensions: readonly Dimension[], row: number): Dut {
  const [{ lowest, count }, ...inner] = dimensions;
  const range = `${lowest} to ${lowest + count - 1}`;
  return proxyOf(array.simulation, {
    path,
    names: () => Array.from({ length: count }, (_, index) => String(lowest + index)),
    find: (name) => {
      if (name === "length") return count;
      const index = Number(name) - lowest;
      if (!/^-?\d+$/.test(name) || index < 0 || index >= count) return undefined;
      const [part, offset] = [`${path}[${name}]`, row * count + index];
      return inner.length > 0
        ? arrayHandle(array, part, inner, offset)
        : Object.seal(new ArrayWord(array, part, offset));
    },
    missing: (name) =>
      refuse(`${path} has no ${/^-?\d/.test(name) ? "index " : ""}${name}: it is an array with the indices ${range}`),
  });
}

/** A generate loop or an array of instances, whose scopes are named `stem[0]` and so on. */
function scopeArray(simulation: Simulation, scope: DesignScope, stem: string): Dut | undefined {
  const indices = [...scope.members.keys()].flatMap((name) =>
    name.startsWith(`${stem}[`) ? [name.slice(stem.length + 1, -1)] : [],
  );
  if (indices.length === 0) return undefined;
  const path = [...scope.path, stem].join(".");
  return proxyOf(simulation, {
    path,
    names: () => indices,
    find: (index) => (index === "length" ? indices.length : memberHandle(simulation, scope, `${stem}[${index}]`)),
    missing: (index) => refuse(`${path} has no index ${index}`, suggestName(index, indices)),
  });
}

function memberHandle(simulation: Simulation, scope: DesignScope, name: string): unknown {
  // A Calyx name that Verilog tools refuse has a substitute.
  const member: Member | undefined = scope.members.get(name) ?? scope.members.get(substitute(name));
  const path = [...scope.path, name].join(".");
  if (!member) return scopeArray(simulation, scope, name);
  if (member.kind === "scope") return scopeHandle(simulation, member.scope);
  if (member.kind === "constant") return Object.seal(new Constant(simulation, path, member.bits));
  if (member.kind === "other" || simulation.design.corrections.unreachable.includes(member.declaration.id))
    return undefined;
  const { declaration } = member;
  // Sealed, so that a write to a misspelt `.value` throws.
  if (!declaration.words) return Object.seal(new Vector(simulation, declaration));
  const array = new WordArray(simulation, declaration, declaration.words);
  return arrayHandle(array, path, array.dimensions(), 0);
}

function refuseName(simulation: Simulation, scope: DesignScope, name: string): never {
  const path = scope.path.join(".");
  const kind = scope.members.get(name)?.kind;
  if (kind)
    refuse(
      `cannot reach ${path}.${name}: ${kind === "other" ? "it is not made of bits" : "Icarus cannot name it from outside"}`,
    );
  const stems = new Set(Array.from(scope.members.keys(), (each) => each.replace(/\[-?\d+\]$/, "")));
  const advice = simulation.design.calyx ? CALYX_ADVICE : "Icarus drops a signal that nothing reads or writes";
  return refuse(`${path} has nothing named ${name}`, suggestName(name, stems), advice);
}

export function scopeHandle(simulation: Simulation, scope: DesignScope): Dut {
  const handle: Dut = proxyOf(simulation, {
    path: scope.path.join("."),
    names: () => scope.members.keys(),
    find: (name) => {
      const member = memberHandle(simulation, scope, name);
      const steps = name.split(/[.[\]]+/).filter(Boolean);
      if (member !== undefined || steps.length < 2) return member;
      return steps.reduce<Dut | undefined>(
        (parent, step) => (parent && step in parent ? parent[step] : undefined),
        handle,
      );
    },
    missing: (name) => {
      const steps = name.split(/[.[\]]+/).filter(Boolean);
      // Walking a path lets the step that is wrong speak for itself.
      if (steps.length > 1) steps.reduce<Dut | undefined>((parent, step) => parent?.[step], handle);
      return refuseName(simulation, scope, name);
    },
  });
  return handle;
}

/** The simulation behind the `dut` that a helper was given. */
export function simulationOf(dut: Dut, user: string): Simulation {
  const simulation = (dut as { [SIMULATION]?: Simulation } | undefined)?.[SIMULATION];
  if (simulation && String(dut) === simulation.design.top.path[0]) return simulation;
  return refuse(`the first argument of ${user} must be the dut that simulate() passes to the test`);
}
