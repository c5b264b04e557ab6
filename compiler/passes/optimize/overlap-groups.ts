import { Attribute } from "../../ir/attribute-table.js";
import { withAttribute } from "../../ir/attributes.js";
import { isStatic } from "../../ir/control.js";
import { outlineOf } from "../../ir/outline.js";
import { definePass } from "../pass.js";

/**
 * A dynamic group's `done` cycle is idle. This marks components `overlapped`, which has tdcc start the next statement in that
 * cycle wherever neither could tell.
 */
export const overlapGroups = definePass({
  name: "overlap-groups",
  role: "optimize",
  summary: "Let each statement start in the done cycle of the dynamic group before it",
  component: (component) => {
    const waits = component.control.kind !== "enable" && !outlineOf(component.control).enables.every(isStatic);
    return waits ? withAttribute(component, Attribute.overlapped) : component;
  },
});
