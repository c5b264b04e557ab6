import { assign } from "../../ir/assignments.js";
import { cellPort, ownPort } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { attributesOf, withoutAttributes } from "../../ir/attributes.js";
import { byName } from "../../ir/collections.js";
import { EMPTY } from "../../ir/control.js";
import { FreshNames, RESERVED_CELL_NAMES } from "../../ir/names.js";
import { type Component, entryOf, prototypeNamed } from "../../ir/program.js";
import { isClockOrReset } from "../../ir/scope.js";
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
    const roles = [...entry.ports.values()].map((port) => ({
      port,
      role: ["go", "clk", "reset", "done"].find((each) => port.attributes.has(each)) ?? "",
    }));
    const isStandard = roles.length === 4 && new Set(roles.map(({ role }) => role).filter(Boolean)).size === 4;
    if (prototypeNamed(program, "main") || !isStandard || [...entry.cells.values()].some((cell) => cell.isRef))
      return program;
    const instance = new FreshNames(
      (name) => RESERVED_CELL_NAMES.has(name) || roles.some(({ role }) => role === name),
    ).take(entry.name);
    const main: Component = {
      kind: "component",
      name: "main",
      attributes: attributesOf({ [Attribute.wrapper]: 1, [Attribute.toplevel]: 1 }),
      isComb: false,
      isImported: false,
      ports: byName(roles.map(({ port, role }) => ({ ...port, name: role, attributes: attributesOf({ [role]: 1 }) }))),
      cells: byName([
        {
          name: instance,
          prototype: entry.name,
          parameters: [],
          isRef: false,
          attributes: attributesOf({ [Attribute.generated]: 1 }),
        },
      ]),
      groups: new Map(),
      continuous: roles
        .filter(({ port }) => !isClockOrReset(port))
        .map(({ port, role }) =>
          role === "go"
            ? assign(cellPort(instance, port.name), ownPort(role))
            : assign(ownPort(role), cellPort(instance, port.name)),
        ),
      control: EMPTY,
    };
    return {
      ...program,
      components: new Map(program.components)
        .set(entry.name, withoutAttributes(entry, Attribute.toplevel))
        .set("main", main),
    };
  },
});
