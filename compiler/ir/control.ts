import type { Span } from "../diagnostics/diagnostic.js";
import type { Atom, Port } from "./atoms.js";
import { Attribute } from "./attribute-table.js";
import { type Attributes, NO_ATTRIBUTES, withAttribute } from "./attributes.js";
import { unlessSame } from "./collections.js";

interface Statement {
  /** The exact number of cycles of a static statement; undefined on a dynamic or empty one. */
  readonly latency?: number;
  readonly attributes: Attributes;
  readonly span?: Span;
}

export interface Empty extends Statement {
  readonly kind: "empty";
}

export interface Enable extends Statement {
  readonly kind: "enable";
  readonly group: string;
}

export interface Invoke extends Statement {
  readonly kind: "invoke";
  readonly cell: string;
  /** Each of the callee's `ref` cells, with the caller's cell that stands in for it. */
  readonly refs: readonly (readonly [string, string])[];
  readonly inputs: readonly (readonly [string, Atom])[];
  readonly outputs: readonly (readonly [string, Port])[];
  readonly combGroup?: string;
}

export interface Block extends Statement {
  readonly kind: "seq" | "par";
  readonly children: readonly Control[];
}

export interface If extends Statement {
  readonly kind: "if";
  readonly condition: Atom;
  readonly combGroup?: string;
  readonly whenTrue: Control;
  readonly whenFalse: Control;
}

export interface While extends Statement {
  readonly kind: "while";
  readonly condition: Atom;
  readonly combGroup?: string;
  readonly body: Control;
}

export interface Repeat extends Statement {
  readonly kind: "repeat";
  readonly count: number;
  readonly body: Control;
}

export type Control = Empty | Enable | Invoke | Block | If | While | Repeat;

export const EMPTY: Control = { kind: "empty", attributes: NO_ATTRIBUTES };

export function isStatic(node: Control): boolean {
  return node.latency !== undefined;
}

/** An empty statement that is not a `@sync` barrier. */
export function isNothing(node: Control): boolean {
  return node.kind === "empty" && !node.attributes.has(Attribute.sync);
}

export function enable(
  group: { readonly name: string; readonly latency?: number },
  attributes = NO_ATTRIBUTES,
  span?: Span,
): Enable {
  return { kind: "enable", group: group.name, latency: group.latency, attributes, span };
}

export function seq(children: readonly Control[], attributes = NO_ATTRIBUTES): Block {
  return { kind: "seq", children, attributes };
}

export function par(children: readonly Control[], attributes = NO_ATTRIBUTES): Block {
  return { kind: "par", children, attributes };
}

const NO_CHILDREN: readonly Control[] = [];

export function childrenOf(node: Control): readonly Control[] {
  switch (node.kind) {
    case "seq":
    case "par":
      return node.children;
    case "if":
      return [node.whenTrue, node.whenFalse];
    case "while":
    case "repeat":
      return [node.body];
    default:
      return NO_CHILDREN;
  }
}

/** The latency of a `seq`, `par`, `if` or `repeat` whose children take these many cycles. */
export function combinedLatency(node: Control, latencies: readonly number[]): number {
  if (node.kind === "repeat") return node.count * latencies[0];
  return latencies.reduce((total, each) => (node.kind === "seq" ? total + each : Math.max(total, each)), 0);
}

/** The static form of a `seq`, `par`, `if` or `repeat` whose children are static or empty. */
export function asStatic<T extends Block | If | Repeat>(node: T): T {
  const latencies = childrenOf(node).map((child) => child.latency ?? 0);
  return { ...node, latency: combinedLatency(node, latencies) };
}

/** `node` with other children, and the latency that follows from them; `node` itself if they are the same. */
export function withChildren(node: Control, children: readonly Control[]): Control {
  const before = childrenOf(node);
  if (unlessSame(before, children) === before) return node;
  const timed = <T extends Block | If | Repeat>(changed: T): T => (isStatic(node) ? asStatic(changed) : changed);
  switch (node.kind) {
    case "seq":
    case "par":
      return timed({ ...node, children });
    case "if":
      return timed({ ...node, whenTrue: children[0], whenFalse: children[1] });
    case "repeat":
      return timed({ ...node, body: children[0] });
    case "while":
      return { ...node, body: children[0] };
    default:
      return node;
  }
}

/**
 * `withChildren` for children that mean the same as the old ones. A static body makes a loop run without gaps, which only
 * its author may ask for, so a loop whose body has just become static is marked `may_idle`.
 */
export function withEquivalentChildren(node: Control, children: readonly Control[]): Control {
  const changed = withChildren(node, children);
  const turnsStatic = node.kind === "while" && bodyLatency(children[0]) > 0 && bodyLatency(node.body) === 0;
  return turnsStatic && !node.attributes.has(Attribute.back_to_back)
    ? withAttribute(changed, Attribute.may_idle)
    : changed;
}

/** The statement inside any dynamic blocks that hold nothing else. */
export function unwrapped(node: Control): Control {
  let inner = node;
  while ((inner.kind === "seq" || inner.kind === "par") && !isStatic(inner)) {
    const children = inner.children.filter((child) => !isNothing(child));
    if (children.length !== 1) break;
    inner = children[0];
  }
  return inner;
}

/** The cycles of a body that is, inside any wrappers, a single static statement; otherwise zero. */
export function bodyLatency(body: Control): number {
  return unwrapped(body).latency ?? 0;
}

export function combGroupOf(node: Control): string | undefined {
  return node.kind === "if" || node.kind === "while" || node.kind === "invoke" ? node.combGroup : undefined;
}
