import { fail, warning } from "../../diagnostics/diagnostic.js";
import { cellPort, type Port } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { attributesOf } from "../../ir/attributes.js";
import { lookUp, mapValues } from "../../ir/collections.js";
import { Draft } from "../../ir/draft.js";
import { memoryShape } from "../../ir/memories.js";
import { LIBRARY, libraryEntryFor } from "../../ir/primitive-table.js";
import { type Cell, type Component, entryOf, type PortDefinition, type Primitive } from "../../ir/program.js";
import { rewritePorts } from "../../ir/rewrite.js";
import { interfaceRole, isClockOrReset } from "../../ir/scope.js";
import { LIMITS } from "../../limits.js";
import { option } from "../options.js";
import { definePass, rewriteComponents } from "../pass.js";

const LIBRARIES = [libraryEntryFor("combinational-memory").file, libraryEntryFor("sequential-memory").file];
const ATTRIBUTES = attributesOf({ [Attribute.external]: 1, [Attribute.generated]: 1 });

/**
 * The reverse of externalize. Front ends such as CIRCT give the entry component a memory's ports in place of the
 * memory, and a simulation can load data only into a cell.
 *
 *     main(m_read_data: 8, m_done: 1) -> (m_addr0: 2, ...)   =>   @external m_ = comb_mem_d1(8, 4, 2);
 */
export const discoverExternal = definePass({
  name: "discover-external",
  role: "lower",
  summary: "Replace the entry component's ports that form a memory's interface by an @external memory",
  options: {
    default: option.count("The size of each dimension, which ports do not show; 0 for all that its address reaches", 0),
    "strip-suffix": option.text("Text to drop from the end of each memory's name"),
  },
  program: (program, { options, report, withLibrary }) => {
    const entry = entryOf(program);
    const known = LIBRARIES.reduce((more, path) => withLibrary(more, path), program);
    const memories = [...known.primitives.values()].filter(({ entry }) => entry?.dimensions);
    const found = findInterfaces(entry, memories);
    if (found.length === 0) return program;
    const taken = new Set(found.flatMap(({ ports }) => [...ports.values()]));
    const draft = new Draft({
      ...entry,
      ports: mapValues(entry.ports, (port) => (taken.has(port) ? undefined : port)),
    });
    const replacements = new Map<string, Port>();
    const suffix = options["strip-suffix"];
    for (const each of found) {
      const { prefix } = each;
      const stem = prefix.endsWith(suffix) ? prefix.slice(0, prefix.length - suffix.length) : prefix;
      const cell = memoryCell(draft.freshName(stem || prefix), each, options.default);
      const { sizes, words } = memoryShape(known, cell) ?? { sizes: [], words: 0 };
      const help = "set the size with -x discover-external:default=N";
      if (words > LIMITS.memoryWords)
        fail(`${cell.name} would have more than ${LIMITS.memoryWords} words`, cell.span, { help });
      if (options.default === 0)
        report(warning(`the size of ${cell.name} is taken to be ${sizes.join(" by ")}`, cell.span, { help }));
      draft.setCell(cell);
      for (const [name, own] of each.ports) replacements.set(own.name, cellPort(cell.name, name));
    }
    const rewired = rewritePorts(draft.finish(), (port) => replacements.get(port.text) ?? port);
    let result = rewriteComponents(program, (component) => (component === entry ? rewired : component));
    for (const { memory } of found) {
      if (!result.primitives.has(memory.name)) result = withLibrary(result, lookUp(LIBRARY, memory.name).file);
    }
    return result;
  },
});

interface MemoryInterface {
  readonly prefix: string;
  readonly memory: Primitive;
  /** The component's port for each of the memory's. */
  readonly ports: ReadonlyMap<string, PortDefinition>;
  /** The parameters that the ports' widths give. */
  readonly widths: ReadonlyMap<string, number>;
}

function findInterfaces(component: Component, memories: readonly Primitive[]): MemoryInterface[] {
  const found: MemoryInterface[] = [];
  for (const { name } of component.ports.values()) {
    const prefix = /^(.+)addr0$/.exec(name)?.[1];
    if (prefix === undefined) continue;
    // The ports of a memory with more dimensions, or with content_en, include those of a simpler one.
    const [fullest] = memories
      .flatMap((memory) => matchInterface(component, prefix, memory) ?? [])
      .sort((a, b) => b.ports.size - a.ports.size);
    if (fullest) found.push(fullest);
  }
  return found;
}

function matchInterface(component: Component, prefix: string, memory: Primitive): MemoryInterface | undefined {
  const ports = new Map<string, PortDefinition>();
  const widths = new Map<string, number>();
  for (const port of memory.ports.values()) {
    const own = component.ports.get(prefix + port.name);
    if (!own || interfaceRole(own) || own.direction === port.direction) {
      if (isClockOrReset(port)) continue;
      return undefined;
    }
    if (typeof port.width === "string" && !widths.has(port.width)) widths.set(port.width, Number(own.width));
    if (own.width !== (typeof port.width === "string" ? widths.get(port.width) : port.width)) return undefined;
    ports.set(port.name, own);
  }
  return { prefix, memory, ports, widths };
}

function memoryCell(name: string, { memory, ports, widths }: MemoryInterface, size: number): Cell {
  // The sizes follow the word's width, one for each address port.
  const parameters = memory.parameters.map((parameter, index) => {
    const value = widths.get(parameter) ?? (size || 2 ** Number(ports.get(`addr${index - 1}`)?.width ?? 0));
    return BigInt(Math.min(value, Number.MAX_SAFE_INTEGER));
  });
  const span = ports.get("addr0")?.span;
  return { name, prototype: memory.name, parameters, isRef: false, attributes: ATTRIBUTES, span };
}
