import { cellPort, definePass, isAlways, mapReads, option, rewriteGroups } from "calyx-toolkit";

/**
 * Reads past an adder that adds zero. dead-assign-removal and dead-cell-removal then take the adder away.
 *
 *     a.left = x.out; a.right = 8'd0; r.in = a.out;   =>   ... r.in = x.out;
 */
const dropZeroAdds = definePass({
  name: "drop-zero-adds",
  role: "optimize",
  summary: "Read past adders that add zero",
  options: { "min-width": option.count("Leave narrower adders alone", 1) },
  component: (component, { scope, options }) =>
    rewriteGroups(component, (group) => {
      const driverOf = (cell, name) =>
        group.assignments.find(({ target, guard }) => target.text === cellPort(cell, name).text && isAlways(guard))
          ?.source;
      const readPast = (port) => {
        const isSum = port.kind === "cell" && scope.prototype(port.parent).entry?.operation === "add";
        if (!isSum || scope.width(port) < options["min-width"] || driverOf(port.parent, "right")?.value !== 0n)
          return port;
        return driverOf(port.parent, "left") ?? port;
      };
      const assignments = group.assignments.map((assignment) => mapReads(assignment, readPast));
      // Handing back the same group tells the tools that nothing changed.
      return assignments.every((each, index) => each === group.assignments[index]) ? group : { ...group, assignments };
    }),
});

export const passes = [dropZeroAdds];

export const aliases = { tidy: ["drop-zero-adds", "dead-assign-removal", "dead-cell-removal"] };
