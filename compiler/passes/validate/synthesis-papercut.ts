import { conditionPorts, forEachConnection, invokesIn } from "../../analysis/activity.js";
import { error } from "../../diagnostics/diagnostic.js";
import { forEachPort } from "../../ir/assignments.js";
import { cellPort } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { memoryShape } from "../../ir/memories.js";
import { definePass } from "../pass.js";

/** Finds memories that synthesis would remove without a word: with nothing loaded into them, or nothing read. */
export const synthesisPapercut = definePass({
  name: "synthesis-papercut",
  role: "validate",
  summary: "Find internal memories that are only read or only written",
  component: (component, { scope, report }) => {
    const used = new Set(conditionPorts(component).map((port) => port.text));
    forEachConnection(component, (assignment) => forEachPort(assignment, (port) => used.add(port.text)));
    const passed = new Set(invokesIn(component).flatMap((node) => node.refs.map(([, cell]) => cell)));
    for (const cell of component.cells.values()) {
      if (
        !memoryShape(scope.program, cell) ||
        cell.isRef ||
        cell.attributes.has(Attribute.external) ||
        passed.has(cell.name)
      )
        continue;
      const isUsed = (port: string): boolean => used.has(cellPort(cell.name, port).text);
      if (isUsed("read_data") && isUsed("write_data")) continue;
      const help = "mark it @external, so that its ports become the design's";
      report(
        error(
          `the memory ${cell.name} is never ${isUsed("read_data") ? "written" : "read"}, so synthesis will remove it`,
          cell.span,
          { help },
        ),
      );
    }
    return component;
  },
});
