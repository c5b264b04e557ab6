/** Reports on which statements are sure to have run before which. The statements have been numbered. */
import { Attribute } from "../../../ir/attribute-table.js";
import { type Control, childrenOf, isStatic } from "../../../ir/control.js";
import { type Recursion, recurse, walkControl } from "../../../ir/traverse.js";
import { nameStatement } from "../../name-statement.js";

function idOf({ attributes }: Control): unknown {
  return attributes.get(Attribute.NODE_ID) ?? attributes.get(Attribute.BEGIN_ID);
}

function row(node: Control, dominators: readonly Control[]): string {
  return `  ${idOf(node)} (${nameStatement(node)}): ${dominators.map(idOf).join(", ") || "none"}\n`;
}

/** Whether a statement does something itself: it runs a group, calls a cell or tests a condition. */
function acts({ kind }: Control): boolean {
  return kind === "enable" || kind === "invoke" || kind === "if" || kind === "while";
}

/** Lists each statement that acts, with those that have run on every way to it. */
export function describeDominators(component: string, control: Control): string {
  const rows = [`dominators in ${component}:\n`];
  /** Returns the statements in `node` that have run whenever it ends. */
  function* visit(node: Control, before: readonly Control[]): Recursion<Control[]> {
    if (acts(node)) rows.push(row(node, before));
    let certain = acts(node) ? [node] : [];
    for (const child of childrenOf(node)) {
      const inner = yield visit(child, node.kind === "par" ? before : before.concat(certain));
      if (!acts(node) && (node.kind !== "repeat" || node.count > 0)) certain = certain.concat(inner);
    }
    return certain;
  }
  recurse(visit(control, []));
  return rows.join("");
}

/** The statements that act in a static one, each at the cycle in which it first starts. */
function timetable(root: Control): { node: Control; start: number; isCertain: boolean }[] {
  const entries = [{ node: root, start: 0, isCertain: true }];
  for (const { node, start, isCertain } of entries) {
    let next = start;
    for (const child of node.latency ? childrenOf(node) : []) {
      entries.push({ node: child, start: next, isCertain: isCertain && node.kind !== "if" });
      if (node.kind === "seq") next += child.latency ?? 0;
    }
  }
  return entries.filter(({ node }) => acts(node)).sort((a, b) => Number(idOf(a.node)) - Number(idOf(b.node)));
}

/** The same for each outermost static `par`, in which a statement is also dominated by those of other arms that end before it. */
export function describeStaticDominators(component: string, control: Control): string {
  const rows: string[] = [];
  walkControl(control, (par) => {
    if (par.kind !== "par" || !isStatic(par)) return true;
    rows.push(`dominators in the static par ${idOf(par)} of ${component}:\n`);
    const entries = timetable(par);
    const cyclesOf = (node: Control): number => (node.kind === "if" ? 1 : (node.latency ?? 0));
    for (const { node, start } of entries) {
      const earlier = entries.filter((other) => other.isCertain && other.start + cyclesOf(other.node) <= start);
      rows.push(
        row(
          node,
          earlier.map((other) => other.node),
        ),
      );
    }
    return false;
  });
  return rows.join("");
}
