/** States and operations from JavaScript modules. docs/driver.md describes what a plugin exports. */
import { CompileError, fail, isCompileError, warning } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { byName } from "../../../compiler/ir/collections.js";
import type { Io } from "../../host/command/io.js";
import { printDiagnostics } from "../../host/command/report-failure.js";
import { importPlugin } from "../../host/compiling/plugins.js";
import type { Graph } from "./graph.js";
import type { Artifact, Operation, Product, State, Step } from "./operation.js";
import { runProgram } from "./operations/run-program.js";
import { requiredKey } from "./settings.js";
import { inWorkFolder } from "./work-folder.js";

export const isRhai = (path: string): boolean => path.endsWith(".rhai");

export const RHAI_ADVICE = "write its states and operations as a JavaScript plugin, as docs/driver.md shows";

const NAME = /^\w[\w.-]*$/;

type Fields = Readonly<Record<string, unknown>>;
type Refuse = (problem: string, help?: string) => never;

/** All that a plugin sees of a step. It is kept small, since it must go on working. */
function contextOf(step: Step): object {
  return {
    from: step.from,
    to: step.to,
    cwd: step.io.cwd,
    key: (name: string, fallback?: string): string =>
      fallback === undefined ? requiredKey(step.settings, name) : (step.settings.get(name) ?? fallback),
    exec: (command: string[], options?: { input?: string; cwd?: string }) => runProgram(command, step, options),
    inFolder: <T>(work: (folder: string) => Promise<T>): Promise<T> => inWorkFolder(step, work),
  };
}

/** Each of the plugin's faults is reported as an error that names the operation. */
async function runPlugged(entry: Fields, origin: string, { name, text, path }: Artifact, step: Step): Promise<Product> {
  try {
    const product = await (entry.run as (...parts: object[]) => unknown)({ name, text, path }, contextOf(step));
    if (typeof product === "string" || product instanceof Uint8Array) return product;
    throw new Error("it returned neither text nor bytes");
  } catch (problem) {
    if (isCompileError(problem)) throw new CompileError(problem.diagnostics);
    return fail(`${entry.name}, from ${origin}, failed: ${problem instanceof Error ? problem.message : problem}`);
  }
}

function entriesOf(list: unknown, kind: string, fields: readonly string[], refuse: Refuse): Fields[] {
  if (!Array.isArray(list)) return refuse(`exports ${kind}s that is not an array`);
  for (const entry of list) {
    if (typeof entry?.name !== "string" || !NAME.test(entry.name))
      refuse(`has a ${kind} with no good name`, "use letters, digits, _, . and -");
    const stray = Object.keys(entry).find((key) => !fields.includes(key));
    if (stray) refuse(`gives ${entry.name} the field ${stray}`, suggestName(stray, fields));
  }
  return list;
}

/** A field that is one word or a list of them. */
function wordsIn(entry: Fields, field: string, refuse: Refuse): string[] {
  const words = [entry[field] ?? []].flat();
  return words.every((word) => typeof word === "string")
    ? words
    : refuse(`must give the ${field} of ${entry.name} as strings`);
}

function withPlugin(graph: Graph, plugin: Fields, origin: string): Graph {
  const refuse: Refuse = (problem, help) => fail(`${origin} ${problem}`, undefined, { help });
  if (!plugin.states && !plugin.operations)
    refuse("exports neither states nor operations", "a plugin of the compiler goes in -s calyx.args='--plugin FILE'");
  const summary = (entry: Fields): string => String(entry.summary ?? `from ${origin}`);
  const added = entriesOf(plugin.states ?? [], "state", ["name", "summary", "extensions"], refuse).map(
    (entry): State => ({
      name: String(entry.name),
      summary: summary(entry),
      extensions: wordsIn(entry, "extensions", refuse).map((each) => each.replace(/^\.?/, ".")),
    }),
  );
  const states = byName([...graph.states, ...added]);
  const fields = ["name", "summary", "from", "to", "keys", "tools", "run"];
  const operations = entriesOf(plugin.operations ?? [], "operation", fields, refuse).map((entry): Operation => {
    const [from, to, keys, tools] = ["from", "to", "keys", "tools"].map((field) => wordsIn(entry, field, refuse));
    if (typeof entry.run !== "function" || from.length === 0 || to.length === 0)
      refuse(`must give ${entry.name} a from, a to and a run function`);
    const unknown = [...from, ...to].find((state) => !states.has(state));
    if (unknown !== undefined)
      refuse(`names the state ${unknown}, which does not exist`, suggestName(unknown, states.keys()));
    return {
      name: String(entry.name),
      summary: summary(entry),
      from,
      to,
      tools,
      keys: Object.fromEntries(keys.map((key) => [key, `read by ${entry.name}`])),
      load: async () => ({ run: (input, step) => runPlugged(entry, origin, input, step) }),
    };
  });
  return { states: [...states.values()], operations: [...byName([...graph.operations, ...operations]).values()] };
}

/** `graph`, and then what each plugin exports. Anything with a name that is taken replaces the earlier one. */
export async function withPlugins(graph: Graph, paths: readonly string[], isQuiet: boolean, io: Io): Promise<Graph> {
  let extended = graph;
  for (const path of paths) io.filesRead?.add(path);
  for (const path of paths)
    if (!isRhai(path))
      extended = withPlugin(
        extended,
        await importPlugin<Fields>(path, io.cwd, ["states", "operations"]),
        `the plugin ${path}`,
      );
    else if (!isQuiet)
      printDiagnostics([warning(`the Rhai script ${path} is left out`, undefined, { help: RHAI_ADVICE })], io);
  return extended;
}
