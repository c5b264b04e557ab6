import { invokesIn } from "../../analysis/activity.js";
import { needsPass } from "../../analysis/prerequisites.js";
import { cellPort, type Port } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { attributesOf, NO_ATTRIBUTES, withAttribute } from "../../ir/attributes.js";
import { lookUp, mapValues } from "../../ir/collections.js";
import { Draft } from "../../ir/draft.js";
import { type Component, entryOf, type Program, wrappedComponent } from "../../ir/program.js";
import { rewritePorts, withComponents } from "../../ir/rewrite.js";
import { portWidth, type Scope } from "../../ir/scope.js";
import { definePass, rewriteComponents } from "../pass.js";

const DATA = attributesOf({ [Attribute.data]: 1 });

/**
 * Moves `@external` cells out of the design: their ports become the component's, facing the other way.
 *
 *     @external m = comb_mem_d1(...);   m.addr0 = i.out;   =>   m_addr0 = i.out;
 */
export const externalize = definePass({
  name: "externalize",
  role: "lower",
  summary: "Replace @external cells by ports named <cell>_<port>",
  program: (program) => {
    const exposed = rewriteComponents(program, (_, scope) => exposeCells(scope));
    return exposed === program ? program : unwrapMain(exposed, entryOf(program));
  },
});

function exposeCells(scope: Scope): Component {
  const { component } = scope;
  const draft = new Draft(component);
  const replacements = new Map<string, Port>();
  for (const cell of component.cells.values()) {
    if (!cell.attributes.has(Attribute.external)) continue;
    const user = invokesIn(component).find(
      (node) => node.cell === cell.name || node.refs.some(([, given]) => given === cell.name),
    );
    if (user) needsPass("externalize", `an invoke that uses ${cell.name}`, "compile-invoke", user.span);
    const prototype = scope.prototype(cell.name);
    for (const port of prototype.ports.values()) {
      const isData = cell.attributes.has(Attribute.data) && port.attributes.has(Attribute.data);
      const direction = port.direction === "input" ? "output" : "input";
      const own = draft.addPort(
        `${cell.name}_${port.name}`,
        direction,
        portWidth(cell, prototype, port),
        isData ? DATA : NO_ATTRIBUTES,
      );
      replacements.set(cellPort(cell.name, port.name).text, own);
    }
    draft.removeCell(cell.name);
  }
  return replacements.size === 0
    ? component
    : rewritePorts(draft.finish(), (port) => replacements.get(port.text) ?? port);
}

/** The wrapper from wrap-main would hide the new ports, so the component inside it is the entry point again. */
function unwrapMain(program: Program, entry: Component): Program {
  const inner = wrappedComponent(entry);
  if (inner === undefined) return program;
  const components = mapValues(program.components, (each) => (each.name === entry.name ? undefined : each));
  return withComponents({ ...program, components }, withAttribute(lookUp(components, inner), Attribute.toplevel));
}
