/** One run of the driver, with its command line settled. */
import type { Io } from "../../host/command/io.js";
import { isInstalled } from "../../host/processes/find-tool.js";
import { DRIVER_KEYS, type Graph, keysOf } from "./graph.js";
import type { Job, Request, Settings, Step } from "./operation.js";
import { chooseRoute } from "./route.js";
import { isOn, parseSettings, withDefaults } from "./settings.js";

/** `defaults` are the keys of fud2.toml. */
export function settleJob(graph: Graph, given: Request, defaults: Settings, io: Io): Job {
  const settings = withDefaults(parseSettings(given.set ?? [], [...keysOf(graph).keys()]), defaults);
  const request = {
    ...given,
    keep: given.keep || isOn(settings, "keep_build_dir"),
    verbose: given.verbose || isOn(settings, "verbose"),
  };
  const route = chooseRoute(graph, request, ({ tools = [] }) => isInstalled({ tools }, io.env));
  return { request, route, settings };
}

export function stepsOf(job: Job, io: Io): Step[] {
  return job.route.edges.map((edge, index, edges) => ({ ...job, ...edge, later: edges.slice(index + 1), io }));
}

/** The keys that the command line sets, but that no step of the route reads. */
export function unusedKeys({ request, route, settings }: Job): string[] {
  const given = [...parseSettings(request.set ?? [], [...settings.keys()]).keys()];
  return given.filter((key) => !(key in DRIVER_KEYS) && !route.edges.some(({ operation }) => operation.keys?.[key]));
}
