import { conditionPorts, invokeBindings, invokeHandshake, invokesIn } from "../../analysis/activity.js";
import { mixedRefTypes } from "../../analysis/callers.js";
import { isInstantDone } from "../../analysis/instant-calls.js";
import type { ProgramWiring } from "../../analysis/wiring.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { assign, forEachAssignment, forEachPort, raise } from "../../ir/assignments.js";
import { cellPort, literal, type Port } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { attributesOf, carriedTo, NO_ATTRIBUTES } from "../../ir/attributes.js";
import { WIDEST_PORTABLE_LITERAL } from "../../ir/constants.js";
import { type Control, enable, type Invoke } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import { ALWAYS, during } from "../../ir/guards.js";
import type { Assignment, Component } from "../../ir/program.js";
import { rewritePorts } from "../../ir/rewrite.js";
import { isClockOrReset, portWidth, type Scope } from "../../ir/scope.js";
import { mapControl } from "../../ir/traverse.js";
import { definePass, rewriteComponents } from "../pass.js";
import { dropReplacedGroups } from "../replaced-groups.js";

/** A port of a `ref` cell that the callee uses, and the callee's own port that has taken its place. */
interface RefPort {
  readonly cell: string;
  readonly port: string;
  readonly own: string;
  readonly isDriven: boolean;
}

const STABLE = attributesOf({ [Attribute.stable]: 1 });

/**
 * Turns each `invoke` into a group, and each `ref` cell into ports, which that group connects to the bound cell.
 *
 *     invoke f[r = acc](in = x.out)();   =>   group invoke0 { f.in = x.out; acc.in = f.r_in; ... f.go = 1'd1; }
 */
export const compileInvoke = definePass({
  name: "compile-invoke",
  role: "lower",
  summary: "Turn invokes into groups, and ref cells into ports",
  program: (program, { facts }) => {
    const refPorts = new Map<string, readonly RefPort[]>();
    return rewriteComponents(program, ({ name }, scope) => {
      const component = withoutInvokes(scope, facts.wiring, refPorts);
      const { exposed, used } = exposeRefCells(scope, component, mixedRefTypes(program));
      refPorts.set(name, used);
      return exposed;
    });
  },
});

function withoutInvokes(
  scope: Scope,
  wiring: ProgramWiring,
  refPorts: ReadonlyMap<string, readonly RefPort[]>,
): Component {
  const { component } = scope;
  if (invokesIn(component).length === 0) return component;
  const draft = new Draft(component);
  const replaced = new Set(invokesIn(component).flatMap(({ combGroup }) => combGroup ?? []));
  const control = mapControl(component.control, (node) => {
    if (node.kind !== "invoke") return node;
    return invokeAsGroup(scope, wiring, draft, node, refPorts.get(scope.cell(node.cell).prototype) ?? []);
  });
  return dropReplacedGroups(draft.finish({ control }), replaced);
}

/** Connects only what the callee uses, so that parallel calls can share a cell that they only read. */
function refConnections(scope: Scope, node: Invoke, ports: readonly RefPort[]): Assignment[] {
  const bound = new Map(node.refs);
  return ports.map(({ cell, port, own, isDriven }) => {
    const given = bound.get(cell) ?? fail(`the ref cell ${cell} of ${node.cell} is not bound`, node.span);
    const [outer, inner] = [cellPort(given, port), cellPort(node.cell, own)];
    if (!scope.definition(outer))
      fail(`${given} cannot stand in for the ref cell ${cell}: it has no port named ${port}`, node.span);
    // An idle port is 0, so with one cell bound to two names, the name that is in use drives it.
    const isAliased = node.refs.some(([name, other]) => other === given && name !== cell);
    return isDriven
      ? assign(outer, inner, isAliased ? inner : ALWAYS, node.span)
      : assign(inner, outer, ALWAYS, node.span);
  });
}

/** An argument or a result of another width is cut, or padded with zeros. */
function resized(scope: Scope, draft: Draft, binding: Assignment): Assignment[] {
  const { target, source, span } = binding;
  const [from, to] = [scope.width(source), scope.width(target)];
  if (from === to) return [binding];
  if (source.kind === "literal" && to <= WIDEST_PORTABLE_LITERAL)
    return [assign(target, literal(to, BigInt.asUintN(to, source.value)), ALWAYS, span)];
  const adapter = draft.addLibraryCell("resize", from < to ? "pad" : "slice", from, to);
  return [
    assign(cellPort(adapter, "in"), source, ALWAYS, span),
    assign(target, cellPort(adapter, "out"), ALWAYS, span),
  ];
}

function invokeAsGroup(
  scope: Scope,
  wiring: ProgramWiring,
  draft: Draft,
  node: Invoke,
  ports: readonly RefPort[],
): Control {
  const callee = scope.prototype(node.cell);
  const { go, done } = invokeHandshake(scope, node);
  const helping = node.combGroup === undefined ? [] : scope.group(node.combGroup).assignments;
  const body = [
    ...helping,
    ...refConnections(scope, node, ports),
    ...invokeBindings(node).flatMap((binding) => resized(scope, draft, binding)),
  ];
  // A static component takes go as a pulse; every other cell needs it held.
  if (go) body.push(raise(go, callee.latency === undefined ? ALWAYS : during(0, 1), node.span));
  const latency = node.latency ?? callee.latency;
  if (latency !== undefined) {
    return enable(
      draft.addStaticGroup("static_invoke", latency, body),
      carriedTo("statement", node.attributes),
      node.span,
    );
  }
  if (!done)
    return fail(`${node.cell} cannot be invoked: ${callee.name} has no pair of @go and @done ports`, node.span);
  const hint = node.attributes.get(Attribute.promotable);
  // Once a ref cell has become ports, no later pass can see that its done follows from its go.
  const isInstant = scope.cell(node.cell).isRef && isInstantDone(wiring.of(scope.component), done);
  const attributes = isInstant
    ? attributesOf({ [Attribute.early_done]: 1 })
    : hint === undefined
      ? NO_ATTRIBUTES
      : attributesOf({ [Attribute.promotable]: hint });
  const group = draft.addGroup("invoke", body, done, attributes);
  return enable(group, node.attributes, node.span);
}

function exposeRefCells(
  scope: Scope,
  component: Component,
  mixedTypes: ReadonlySet<string>,
): { exposed: Component; used: RefPort[] } {
  const refs = [...component.cells.values()].filter((cell) => cell.isRef);
  if (refs.length === 0) return { exposed: component, used: [] };
  const mentioned = new Set(conditionPorts(component).map((port) => port.text));
  forEachAssignment(component, (assignment) => forEachPort(assignment, (port) => mentioned.add(port.text)));
  const draft = new Draft(component);
  const replacements = new Map<string, Port>();
  const used: RefPort[] = [];
  for (const cell of refs) {
    const prototype = scope.prototype(cell.name);
    for (const port of prototype.ports.values()) {
      const { text } = cellPort(cell.name, port.name);
      if (isClockOrReset(port) && !mentioned.has(text)) continue;
      const isDriven = port.direction === "input";
      const isRegister = prototype.entry?.operation === "register" && !mixedTypes.has(prototype.name);
      const attributes = port.attributes.has(Attribute.stable) && isRegister ? STABLE : NO_ATTRIBUTES;
      const own = draft.addPort(
        `${cell.name}_${port.name}`,
        isDriven ? "output" : "input",
        portWidth(cell, prototype, port),
        attributes,
      );
      replacements.set(text, own);
      if (mentioned.has(text)) used.push({ cell: cell.name, port: port.name, own: own.name, isDriven });
    }
    draft.removeCell(cell.name);
  }
  return { exposed: rewritePorts(draft.finish(), (port) => replacements.get(port.text) ?? port), used };
}
