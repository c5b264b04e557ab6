import { assign } from "../../ir/assignments.js";
import { cellPort, ownPort } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { attributesOf, withoutAttributes } from "../../ir/attributes.js";
import { byName } from "../../ir/collections.js";
import { EMPTY } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import { entryOf, prototypeNamed } from "../../ir/program.js";
import { withComponents } from "../../ir/rewrite.js";
import { interfaceRole, isClockOrReset } from "../../ir/scope.js";
import { definePass } from "../pass.js";

/**
 * Test benches look for a module named `main`. If the entry point has another name, this adds a `main` around it.
 * An entry point with ports beyond the usual four is left alone: no standard bench could drive it anyway.
 */
export const wrapMain = definePass({
  name: "wrap-main",
  role: "lower",
  summary: "Wrap an entry point of another name in a component named main",
  program: (program) => {
    const entry = entryOf(program);
    const roles = [...entry.ports.values()].map((port) => ({ port, role: interfaceRole(port) ?? "" }));
    const isStandard = roles.length === 4 && new Set(roles.map(({ role }) => role).filter(Boolean)).size === 4;
    if (prototypeNamed(program, "main") || !isStandard || [...entry.cells.values()].some((cell) => cell.isRef))
      return program;
    const main = new Draft({
      kind: "component",
      name: "main",
      attributes: attributesOf({ [Attribute.wrapper]: 1, [Attribute.toplevel]: 1 }),
      isComb: false,
      isImported: false,
      ports: byName(roles.map(({ port, role }) => ({ ...port, name: role, attributes: attributesOf({ [role]: 1 }) }))),
      cells: new Map(),
      groups: new Map(),
      continuous: [],
      control: EMPTY,
    });
    const instance = main.addCell(entry.name, entry.name);
    for (const { port, role } of roles.filter(({ port }) => !isClockOrReset(port))) {
      const [inner, own] = [cellPort(instance, port.name), ownPort(role)];
      main.connect(role === "go" ? assign(inner, own) : assign(own, inner));
    }
    return withComponents(program, withoutAttributes(entry, Attribute.toplevel), main.finish());
  },
});
