import { Attribute } from "../../ir/attribute-table.js";
import { withoutAttributes } from "../../ir/attributes.js";
import { mapValues } from "../../ir/collections.js";
import { update } from "../../ir/rewrite.js";
import { definePass } from "../pass.js";

/**
 * Hands `@external` cells over to whoever calls the component, so that a test bench or a larger design can own them.
 *
 *     @external m = comb_mem_d1(32, 4, 2);   =>   ref m = comb_mem_d1(32, 4, 2);
 */
export const externalToRef = definePass({
  name: "external-to-ref",
  role: "lower",
  summary: "Turn @external cells into ref cells",
  component: (component) =>
    update(component, {
      cells: mapValues(component.cells, (cell) =>
        cell.attributes.has(Attribute.external)
          ? { ...withoutAttributes(cell, Attribute.external), isRef: true }
          : cell,
      ),
    }),
});
