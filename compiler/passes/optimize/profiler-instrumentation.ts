import { invokesIn } from "../../analysis/activity.js";
import { raise, whenHigh } from "../../ir/assignments.js";
import { cellPort } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { attributesOf } from "../../ir/attributes.js";
import { append } from "../../ir/collections.js";
import { Draft } from "../../ir/draft.js";
import { ALWAYS, anyOf, type Guard } from "../../ir/guards.js";
import { outlineOf } from "../../ir/outline.js";
import { libraryEntryFor } from "../../ir/primitive-table.js";
import type { Assignment, Component } from "../../ir/program.js";
import { interfacePort, isClockOrReset, type Scope } from "../../ir/scope.js";
import { option } from "../options.js";
import { definePass, rewriteComponents } from "../pass.js";

const PROBE = attributesOf({ [Attribute.control]: 1, [Attribute.protected]: 1 });

/** What is started: a group, an instance of a component, or a primitive. */
type CalleeKind = "se" | "cell" | "primitive";

type Counts = Record<"group_probe" | "structural_enable_probe" | "cell_probe" | "primitive_probe", number>;

/**
 * Adds a one-bit wire for each group, and for each thing that a group or the continuous assignments start. Each is high
 * while that thing is active, and survives optimisation, so a waveform shows what ran in each cycle.
 *
 *     group g { f.go = 1'd1; ... }   =>   group g { ... g___main_group_probe.in = 1'd1; f___g___main_cell_probe.in = 1'd1; }
 */
export const profilerInstrumentation = definePass({
  name: "profiler-instrumentation",
  role: "optimize",
  summary: "Add protected wires that show which groups and cells are active",
  options: { "emit-probe-stats": option.output("Write how many probes of each kind were added, as JSON") },
  program: (program, { options }) => {
    const counts: Counts = { group_probe: 0, structural_enable_probe: 0, cell_probe: 0, primitive_probe: 0 };
    const probed = rewriteComponents(program, (_, scope) => withProbes(scope, counts));
    options["emit-probe-stats"]?.(`${JSON.stringify(counts, undefined, 2)}\n`);
    return probed;
  },
});

function kindOf(scope: Scope, name: string): CalleeKind {
  if (scope.component.groups.has(name)) return "se";
  return scope.prototype(name).kind === "component" ? "cell" : "primitive";
}

/** When assignments set each group or cell to work: by its `go`, or by any input if it has none. */
function activations(scope: Scope, assignments: readonly Assignment[]): Map<string, Guard[]> {
  const found = new Map<string, Guard[]>();
  for (const each of assignments) {
    const { target, guard } = each;
    const port = target.kind === "cell" ? scope.definition(target) : undefined;
    const prototype = port && scope.prototype(target.parent);
    if (target.kind === "hole" ? target.name === "go" : port?.attributes.has(Attribute.go))
      append(found, target.parent, whenHigh(each));
    else if (prototype && !interfacePort(prototype, "go") && !isClockOrReset(port) && !("machine" in prototype))
      append(found, target.parent, guard);
  }
  return found;
}

function withProbes(scope: Scope, counts: Counts): Component {
  const { component } = scope;
  const draft = new Draft(component);
  const probe = (stem: string, kind: string, counted: keyof Counts, when: Guard): Assignment => {
    const name = draft.freshName(`${stem}___${component.name}_${kind}_probe`);
    const prototype = libraryEntryFor("wire").name;
    draft.setCell({ name, prototype, parameters: [1n], isRef: false, attributes: PROBE, wantsLibrary: true });
    counts[counted]++;
    return raise(cellPort(name, "in"), when);
  };
  const calleeProbes = (callees: ReadonlyMap<string, Guard[]>, group?: string): Assignment[] =>
    [...callees].flatMap(([callee, guards]) => {
      const kind = kindOf(scope, callee);
      const counted = kind === "se" ? "structural_enable_probe" : (`${kind}_probe` as const);
      if (group !== undefined) return probe(`${callee}___${group}`, kind, counted, anyOf(guards));
      return kind === "se" ? [] : probe(callee, `cont${kind}`, counted, anyOf(guards));
    });
  const users = new Map<string, unknown[]>();
  for (const node of outlineOf(component.control).readers) append(users, node.combGroup ?? "", node);
  // A group that serves one invoke alone is active exactly while that call lasts.
  const calls = new Map(invokesIn(component).map(({ combGroup, cell }) => [combGroup, cell]));
  for (const group of component.groups.values()) {
    const callees = activations(scope, group.assignments);
    const called = users.get(group.name)?.length === 1 ? calls.get(group.name) : undefined;
    if (called !== undefined) callees.set(called, [ALWAYS]);
    const probes = [probe(group.name, "group", "group_probe", ALWAYS), ...calleeProbes(callees, group.name)];
    draft.setGroup({ ...group, assignments: group.assignments.concat(probes) });
  }
  for (const each of calleeProbes(activations(scope, component.continuous))) draft.connect(each);
  return draft.finish();
}
