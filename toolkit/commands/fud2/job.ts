/** One run of the driver, with its command line settled. */
import type { Io } from "../../host/command/io.js";
import { isInstalled } from "../../host/processes/find-tool.js";
import { type Graph, keysOf } from "./graph.js";
import type { Job, Request, Step } from "./operation.js";
import { chooseRoute } from "./route.js";
import { parseSettings } from "./settings.js";

export function settleJob(graph: Graph, request: Request, io: Io): Job {
  const settings = parseSettings(request.set ?? [], [...keysOf(graph).keys()]);
  const route = chooseRoute(graph, request, ({ tools = [] }) => isInstalled({ tools }, io.env));
  return { request, route, settings };
}

export function stepsOf(job: Job, io: Io): Step[] {
  return job.route.edges.map((edge, index, edges) => ({ ...job, ...edge, later: edges.slice(index + 1), io }));
}

/** The keys that were set, but that no step of the route reads. */
export function unusedKeys({ route, settings }: Job): string[] {
  return [...settings.keys()].filter((key) => !route.edges.some(({ operation }) => operation.keys?.[key]));
}
