/** The states, operations and keys, as `--help` and `list` show them. */
import { type Graph, keysOf } from "./graph.js";
import { edgesOf } from "./route.js";

function sections(rowsByTitle: Readonly<Record<string, readonly string[]>>): string {
  return Object.entries(rowsByTitle)
    .map(([title, rows]) => `${title}:\n${rows.map((row) => `  ${row}\n`).join("")}`)
    .join("\n");
}

const explained = (name: string, meaning: string): string => `${name.padEnd(24)} ${meaning}`;

function keyRows(graph: Graph): string[] {
  return [...keysOf(graph)].map(([key, meaning]) => explained(key, meaning));
}

export function describeGraph(graph: Graph): string {
  return sections({
    States: graph.states.map(({ name, summary, extensions }) =>
      explained(name, extensions?.length ? `${summary} (${extensions.join(", ")})` : summary),
    ),
    Operations: graph.operations.map(({ name, summary }) => explained(name, summary)),
    Keys: keyRows(graph),
  });
}

/** The first two sections are in the original driver's form, which scripts read. */
export function listGraph(graph: Graph): string {
  return sections({
    States: graph.states.map(({ name, extensions = [] }) => [`${name}:`, ...extensions].join(" ")),
    Operations: edgesOf(graph.operations).map(({ operation, from, to }) => `${operation.name}: ${from} -> ${to}`),
    Keys: keyRows(graph),
  });
}
