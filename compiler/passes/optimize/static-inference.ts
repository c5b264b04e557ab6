import { timeGroup } from "../../analysis/group-timing.js";
import { doneAssignments } from "../../analysis/holes.js";
import { Attribute } from "../../ir/attribute-table.js";
import { numberAttribute, withAttribute } from "../../ir/attributes.js";
import { type Control, childrenOf, combinedLatency, isNothing, isStatic } from "../../ir/control.js";
import { isAlways } from "../../ir/guards.js";
import { entryOf, type Group, type PortDefinition, type Prototype } from "../../ir/program.js";
import { rewriteControl, rewriteGroups } from "../../ir/rewrite.js";
import { declaredLatency, interfacePort, Scope } from "../../ir/scope.js";
import { LIMITS } from "../../limits.js";
import { definePass, rewriteComponents } from "../pass.js";

/**
 * Marks what could be static with the cycles that it would take, going by the cells' declared latencies. The marks are
 * hints: static-promotion considers only what is marked, and works out the exact figures for itself.
 *
 *     group g { r.write_en = 1'd1; g[done] = r.done; }   =>   group g<"promotable"=1> { ... }
 */
export const staticInference = definePass({
  name: "static-inference",
  role: "optimize",
  summary: "Mark groups, statements and components of fixed latency as @promotable",
  program: (program) => {
    const entry = entryOf(program);
    return rewriteComponents(program, (component, scope) => {
      const timed = rewriteGroups(component, (group) => hinted(group, groupLatency(scope, group)));
      const timedScope = new Scope(scope.program, timed);
      const marked = rewriteControl(timed, (node) =>
        isStatic(node) ? node : hinted(node, statementLatency(timedScope, node)),
      );
      const go = interfacePort(component, "go");
      const latency = hintOf(marked.control);
      if (component === entry || !go || !latency || declaredLatency(component) !== undefined) return marked;
      const hintedGo = hinted(go, latency);
      return hintedGo === go ? marked : { ...marked, ports: new Map(marked.ports).set(go.name, hintedGo) };
    });
  },
});

function hinted<T extends Group | Control | PortDefinition>(node: T, latency: number | undefined): T {
  return latency && latency <= LIMITS.cycles ? withAttribute(node, Attribute.promotable, latency) : node;
}

function hintOf(node: Control): number | undefined {
  return isNothing(node) ? 0 : (node.latency ?? numberAttribute(node.attributes, Attribute.promotable));
}

function cellLatency(prototype: Prototype, go: PortDefinition | undefined): number | undefined {
  return (
    prototype.latency ??
    (go && (numberAttribute(go.attributes, Attribute.interval) ?? numberAttribute(go.attributes, Attribute.promotable)))
  );
}

function groupLatency(scope: Scope, group: Group): number | undefined {
  if (group.kind !== "dynamic" || group.attributes.has(Attribute.early_done)) return undefined;
  // As in the Rust compiler, `done = port ? 1'd1` counts only once canonicalize has rewritten it.
  if (doneAssignments(group).some(({ guard }) => "text" in guard && !isAlways(guard))) return undefined;
  return timeGroup(scope, group, (_, prototype, go) => cellLatency(prototype, go))?.latency;
}

function statementLatency(scope: Scope, node: Control): number | undefined {
  if (node.kind === "enable") return numberAttribute(scope.group(node.group).attributes, Attribute.promotable);
  if (node.kind === "invoke")
    return cellLatency(scope.prototype(node.cell), interfacePort(scope.prototype(node.cell), "go"));
  const latencies = childrenOf(node).map(hintOf);
  if (node.kind === "empty" || !latencies.every((latency) => latency !== undefined)) return undefined;
  if (node.kind === "if" && node.combGroup !== undefined) return undefined;
  return node.kind === "while"
    ? (numberAttribute(node.attributes, Attribute.bound) ?? 0) * latencies[0]
    : combinedLatency(node, latencies);
}
