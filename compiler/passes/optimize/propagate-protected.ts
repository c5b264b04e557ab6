import { Attribute } from "../../ir/attribute-table.js";
import { withAttribute } from "../../ir/attributes.js";
import { mapValues } from "../../ir/collections.js";
import { update } from "../../ir/rewrite.js";
import { definePass, rewriteComponents } from "../pass.js";

/** A `@protected` cell would still vanish with the instance that holds it, so that instance is protected too. */
export const propagateProtected = definePass({
  name: "propagate-protected",
  role: "optimize",
  summary: "Mark the instances of components that hold @protected cells as @protected",
  program: (program) => {
    const holders = new Set<string>();
    return rewriteComponents(program, (component) => {
      const cells = mapValues(component.cells, (cell) => {
        const marked = holders.has(cell.prototype) ? withAttribute(cell, Attribute.protected) : cell;
        if (marked.attributes.has(Attribute.protected)) holders.add(component.name);
        return marked;
      });
      return update(component, { cells });
    });
  },
});
