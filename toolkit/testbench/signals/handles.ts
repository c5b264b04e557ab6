/** `dut.a.b[3]`: the design's hierarchy as objects, each made when it is first named. */
import { substitute } from "../../../compiler/backends/verilog/identifiers.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import type { DesignScope, Dimension, Member } from "../building/hierarchy.js";
import { refuse, TestbenchError } from "../errors.js";
import type { Simulation } from "../scheduling/simulation.js";
import { PROBES } from "./probes.js";
import { type Signal, SignalHandle } from "./signal.js";
import { Constant, Vector } from "./targets.js";
import { Word, WordArray } from "./word-array.js";

/** The top module. `"name" in dut` and `Object.keys(dut)` tell what it holds. */
export interface Dut {
  readonly [name: string]: Handle;
}

/** A signal, an instance, a generate block or a memory. Which of them shows only at run time. */
export type Handle = { slice(left: number, right: number): Handle; field(name: string): Handle } & Signal &
  Dut &
  Iterable<Handle> & { readonly length: number };

const CALYX_ADVICE =
  'the optimiser inlines instances, and shares or removes cells; to keep them, set flags: "-p no-opt"';

const SIMULATION = Symbol("simulation");

interface Container {
  readonly path: string;
  /** Its names are indices, and iterating gives what they name. */
  readonly isArray?: boolean;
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
  function* items(): Generator<unknown> {
    for (const name of container.names()) yield find(name);
  }
  const symbols = new Map<symbol, unknown>([
    [SIMULATION, simulation],
    [Symbol.toPrimitive, describe],
    [Symbol.iterator, container.isArray ? items : undefined],
  ]);
  const target = { [Symbol.for("nodejs.util.inspect.custom")]: describe };
  return new Proxy(target, {
    get: (_, name) => {
      if (typeof name === "symbol") return symbols.get(name);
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
function arrayHandle(array: WordArray, path: string, row: number, given?: readonly Dimension[]): Dut {
  // To ask for them may take a wider harness, which merely listing the design should not.
  let known = given;
  const dimensions = (): readonly Dimension[] => {
    known ??= array.dimensions();
    return known;
  };
  return proxyOf(array.simulation, {
    path,
    isArray: true,
    *names() {
      const [{ lowest, count }] = dimensions();
      for (let index = lowest; index < lowest + count; index++) yield String(index);
    },
    find: (name) => {
      if (PROBES.test(name)) return undefined;
      const [{ lowest, count }, ...inner] = dimensions();
      if (name === "length") return count;
      const index = Number(name) - lowest;
      if (!/^-?\d+$/.test(name) || index < 0 || index >= count) return undefined;
      const [part, offset] = [`${path}[${name}]`, row * count + index];
      return inner.length > 0
        ? arrayHandle(array, part, offset, inner)
        : new SignalHandle(new Word(array, part, offset));
    },
    missing: (name) => {
      const [{ lowest, count }] = dimensions();
      const range = `${lowest} to ${lowest + count - 1}`;
      return refuse(
        `${path} has no ${/^-?\d/.test(name) ? "index " : ""}${name}: it is an array with the indices ${range}`,
      );
    },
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
    isArray: true,
    names: () => indices.sort((a, b) => Number(a) - Number(b)),
    find: (index) => (index === "length" ? indices.length : memberHandle(simulation, scope, `${stem}[${index}]`)),
    missing: (index) => refuse(`${path} has no index ${index}`, suggestName(index, indices)),
  });
}

function memberHandle(simulation: Simulation, scope: DesignScope, name: string): unknown {
  // A Calyx name that Verilog tools refuse has a substitute.
  const member: Member | undefined =
    scope.ports?.get(name) ?? scope.members.get(name) ?? scope.members.get(substitute(name));
  const path = [...scope.path, name].join(".");
  if (!member) return scopeArray(simulation, scope, name);
  if (member.kind === "scope") return scopeHandle(simulation, member.scope);
  if (member.kind === "constant") return new SignalHandle(new Constant(simulation, path, member.bits));
  if (member.kind === "other") return undefined;
  const { declaration } = member;
  if (simulation.session.executable.obstacle(declaration, "read") !== undefined) return undefined;
  return declaration.dimensions
    ? arrayHandle(new WordArray(simulation, declaration), path, 0)
    : new SignalHandle(new Vector(simulation, declaration));
}

function refuseName(simulation: Simulation, scope: DesignScope, name: string): never {
  const path = scope.path.join(".");
  const kind = scope.members.get(name)?.kind;
  if (kind)
    refuse(
      `cannot reach ${path}.${name}: ${kind === "other" ? "it is not made of bits" : "the simulator cannot name it from outside"}`,
    );
  const stems = new Set(Array.from(scope.members.keys(), (each) => each.replace(/\[-?\d+\]$/, "")));
  const dropped =
    simulation.session.options.simulator === "verilator"
      ? undefined
      : "Icarus drops a signal that nothing reads or writes";
  const advice = simulation.design.calyx ? CALYX_ADVICE : dropped;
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
      const walk = (): unknown =>
        steps.reduce<Dut | undefined>(
          (parent, step) => (parent instanceof SignalHandle || (parent && step in parent) ? parent[step] : undefined),
          handle,
        );
      try {
        return walk();
      } catch (problem) {
        // `in` must not throw for a bit or a field that is not there.
        if (problem instanceof TestbenchError && problem.kind === "usage") return undefined;
        throw problem;
      }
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

/** A helper takes a `dut` of any type, such as a generated one, and reaches into it by name. */
export function untyped(dut: object): Dut {
  return dut as Dut;
}

/** The simulation behind the `dut` that a helper was given. */
export function simulationOf(dut: object, user: string): Simulation {
  const simulation = (dut as { [SIMULATION]?: Simulation } | undefined)?.[SIMULATION];
  if (simulation && String(dut) === simulation.design.top.path[0]) return simulation;
  return refuse(`the first argument of ${user} must be the dut that simulate() passes to the test`);
}
