import { definePass, rewriteControl, withChildren } from "calyx-toolkit";

/**
 * Wrong on purpose, for docs/flag-compare.md: a group that reads what it writes does something new each time.
 *
 *     seq { a; a; b; }   =>   seq { a; b; }
 */
const dropRepeats = definePass({
  name: "drop-repeats",
  role: "optimize",
  summary: "Run a group once where it runs twice in a row",
  component: (component) =>
    rewriteControl(component, (node) => {
      if (node.kind !== "seq") return node;
      const isRepeat = (child, index) => child.kind === "enable" && child.group === node.children[index - 1]?.group;
      return withChildren(
        node,
        node.children.filter((child, index) => !isRepeat(child, index)),
      );
    }),
});

export const passes = [dropRepeats];

export const aliases = { all: ["drop-repeats", "all"] };
