/** From `--from`, `--to`, `--through` and the file names to a path through the graph. */
import { extname } from "node:path";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { type Graph, OTHER_NAMES } from "./graph.js";
import type { Edge, Operation, Request, Route } from "./operation.js";

export function edgesOf(operations: readonly Operation[]): Edge[] {
  return operations.flatMap((operation) =>
    operation.from.flatMap((from) => operation.to.map((to) => ({ operation, from, to }))),
  );
}

/**
 * The shortest path of at least one edge that passes each of `through`, which are operations or states. It is a
 * breadth-first search over a state together with the names still to pass.
 */
function shortestPath(graph: Graph, from: string, to: string, through: readonly string[]): Edge[] | undefined {
  // Where the order of two operations is free, it is that of the command line.
  const rank = ({ operation }: Edge): number => through.indexOf(operation.name) + 1 || through.length + 1;
  const edges = edgesOf(graph.operations).sort((a, b) => rank(a) - rank(b));
  const queue = [{ state: from, path: [] as Edge[], owed: through.filter((name) => name !== from) }];
  const seen = new Set<string>();
  for (const { state, path, owed: before } of queue)
    for (const edge of edges.filter((each) => each.from === state)) {
      const owed = before.filter((name) => name !== edge.operation.name && name !== edge.to);
      if (edge.to === to && owed.length === 0) return [...path, edge];
      const key = [edge.to, ...owed].join(" ");
      if (!seen.has(key)) queue.push({ state: edge.to, path: [...path, edge], owed });
      seen.add(key);
    }
  return undefined;
}

function stateOf({ states }: Graph, flag: "--from" | "--to", name?: string, path?: string): string {
  const names = states.map((state) => state.name);
  if (name !== undefined)
    return names.includes(name)
      ? name
      : fail(`there is no state named ${name}`, undefined, { help: suggestName(name, names) });
  const message = `cannot tell what ${flag === "--from" ? `${path ?? "standard input"} holds` : "to produce"}`;
  const guess = states.find(({ extensions }) => extensions?.includes(extname(path ?? "")));
  return guess?.name ?? fail(message, undefined, { help: `give ${flag} and one of ${names.join(", ")}` });
}

/** Says which part of the request no route can meet. */
function explainNoRoute(graph: Graph, from: string, to: string, through: readonly string[]): never {
  if (!shortestPath(graph, from, to, [])) {
    const targets = graph.states.map(({ name }) => name).filter((name) => shortestPath(graph, from, name, []));
    const help = `from ${from} one can go to ${targets.join(", ") || "nothing"}`;
    fail(`there is no way from ${from} to ${to}`, undefined, { help });
  }
  const astray = through.find((name) => !shortestPath(graph, from, to, [name]));
  if (astray === undefined)
    fail(`one run cannot go through ${through.length === 2 ? "both" : "all of"} ${through.join(" and ")}`);
  const operation = graph.operations.find(({ name }) => name === astray);
  const target = operation?.to.find((state) => shortestPath(graph, from, state, [astray]));
  const help = [operation?.advice, target && `to go through it, add --to ${target}`].filter(Boolean).join("; ");
  return fail(`the way from ${from} to ${to} does not pass through ${astray}`, undefined, { help: help || undefined });
}

/** A suite may name a form of Verilog beside whichever simulator it is given. The interpreter takes neither form. */
function needlessVerilog(through: readonly string[]): string[] {
  const forms = ["verilog", "verilog-noverify"].filter((name) => through.includes(name));
  return through.includes("cider") ? forms : forms.slice(0, -1);
}

export function chooseRoute(graph: Graph, request: Request, canRun: (operation: Operation) => boolean): Route {
  const from = stateOf(graph, "--from", request.from, request.input);
  const to = stateOf(graph, "--to", request.to, request.output);
  const operations = graph.operations.map(({ name }) => name);
  const known = [...operations, ...graph.states.map(({ name }) => name)];
  const resolve = (name: string): string =>
    (known.includes(name) ? name : OTHER_NAMES.get(name)) ??
    fail(`there is no operation named ${name}`, undefined, { help: suggestName(name, operations) });
  const named = [...new Set(request.through?.map(resolve))];
  const bypassed = shortestPath(graph, from, to, named) ? [] : needlessVerilog(named);
  const through = named.filter((name) => !bypassed.includes(name));
  const edges = shortestPath(graph, from, to, through) ?? explainNoRoute(graph, from, to, through);
  const { standIn } =
    edges
      .map(({ operation }) => operation)
      .find((operation) => operation.standIn && !through.includes(operation.name) && !canRun(operation)) ?? {};
  const asked = through.filter((name) => operations.includes(name));
  const detour = standIn === undefined ? undefined : shortestPath(graph, from, to, [...asked, standIn]);
  return { edges: detour ?? edges, isStandIn: detour !== undefined, bypassed };
}
