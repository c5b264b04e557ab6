import type { Backend } from "./backends/table.js";
import { CompileError, fail, isCompileError } from "./diagnostics/diagnostic.js";
import { byName } from "./ir/collections.js";
import { withFsmsAsClockedCells } from "./ir/fsm-cells.js";
import type { PrimitiveModel } from "./ir/primitive-model.js";
import type { Pass } from "./passes/pass.js";
import { expandAliases, type Registry } from "./plan.js";

/** What a plugin module exports. Anything with a name that is taken replaces the earlier one. */
export interface Plugin {
  readonly passes?: readonly Pass[];
  readonly aliases?: Readonly<Record<string, readonly string[]>>;
  readonly primitives?: readonly PrimitiveModel[];
  readonly backends?: readonly Backend[];
}

export const PLUGIN_EXPORTS = ["passes", "aliases", "primitives", "backends"] as const;

const NAME = /^\w[\w.-]*$/;
const MODEL_FIELDS = ["name", "initial", "outputs", "next", "paths", "isCheap"];
const ROLES: readonly unknown[] = ["validate", "optimize", "lower"];

function problemWith(model: PrimitiveModel): string | undefined {
  if (typeof model?.name !== "string") return "exports a primitive with no name";
  const { name, initial, outputs, next, paths = {} } = model;
  const stray = Object.keys(model).find((key) => !MODEL_FIELDS.includes(key));
  if (stray) return `gives ${name} the field ${stray}, which is none of ${MODEL_FIELDS.join(", ")}`;
  if (typeof outputs !== "function") return `gives ${name} no outputs function`;
  if ((initial || next) && (typeof initial !== "function" || typeof next !== "function"))
    return `must give ${name} both an initial and a next function, or neither`;
  const isTable = typeof paths === "object" && paths !== null && Object.values(paths).every(Array.isArray);
  return isTable ? undefined : `gives ${name} paths that are not arrays of inputs, by output`;
}

/** `backend`, with each of its faults reported as an error that names it. It meets `fsm` blocks as cells, as passes do. */
function guarded(backend: Backend): Backend {
  const emit: Backend["emit"] = async (program, options) => {
    try {
      const text = await backend.emit(withFsmsAsClockedCells(program), options);
      if (text === undefined || typeof text === "string") return text;
      throw new Error("it did not return text");
    } catch (problem) {
      if (isCompileError(problem)) throw new CompileError(problem.diagnostics);
      const { message, stack = "" } = problem instanceof Error ? problem : new Error(String(problem));
      // A plugin is loaded under an address with a query, which tells its frames from ours.
      const frame = /([^/]+)\?[\d.]+(:\d+):\d+\)?$/m.exec(stack);
      const place = frame ? ` (at ${decodeURIComponent(frame[1])}${frame[2]})` : "";
      return fail(`internal error in the back end ${backend.name}: ${message}${place}`);
    }
  };
  return { name: backend.name, summary: backend.summary, emit };
}

/** `registry` with what a plugin exports. `origin` names the plugin in messages. */
export function withPlugin(registry: Registry, plugin: Plugin, origin = "the plugin"): Registry {
  const refuse = (problem: string, help?: string): never => fail(`${origin} ${problem}`, undefined, { help });
  const { passes: added = [], aliases: lists = {}, primitives: models = [], backends = [] } = plugin;
  if (!PLUGIN_EXPORTS.some((name) => plugin[name]))
    refuse(`exports neither ${PLUGIN_EXPORTS.join(" nor ")}`, "write export const passes = [definePass({ ... })];");
  if (!Array.isArray(added)) refuse("exports passes that is not an array");
  const [passes, aliases] = [new Map(registry.passes), new Map(registry.aliases)];
  for (const pass of added) {
    if (typeof pass?.run !== "function" || typeof pass.options !== "object")
      refuse("exports a pass that was not made by definePass");
    if (typeof pass.name !== "string" || !NAME.test(pass.name))
      refuse(`has a pass named ${JSON.stringify(pass.name)}`, "use letters, digits, _, . and -");
    if (!ROLES.includes(pass.role))
      refuse(`gives ${pass.name} the role ${pass.role}`, `the roles are ${ROLES.join(", ")}`);
    aliases.delete(pass.name);
    passes.set(pass.name, pass);
  }
  for (const [name, members] of Object.entries(lists ?? {})) {
    if (!NAME.test(name) || passes.has(name))
      refuse(`cannot have an alias named ${name}`, "use letters, digits, _, . and -, and no pass's name");
    if (!Array.isArray(members)) refuse(`exports the alias ${name}, which is not an array of names`);
    // An alias that names itself builds on what the name meant before.
    aliases.set(
      name,
      members.flatMap((member) => (member === name && aliases.get(name)) || [member]),
    );
  }
  if (!Array.isArray(models)) refuse("exports primitives that is not an array");
  for (const model of models) {
    const problem = problemWith(model);
    if (problem) refuse(problem);
  }
  if (!Array.isArray(backends)) refuse("exports backends that is not an array");
  for (const each of backends)
    if (typeof each?.name !== "string" || typeof each.summary !== "string" || typeof each.emit !== "function")
      refuse("exports a back end that lacks a name, a summary or an emit function");
  const extended = {
    passes,
    aliases,
    primitives: [...(registry.primitives ?? []), ...models],
    backends: [...byName([...(registry.backends ?? []), ...backends.map(guarded)]).values()],
  };
  expandAliases(extended, Object.keys(lists ?? {}));
  return extended;
}
