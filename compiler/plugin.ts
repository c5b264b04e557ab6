import { fail } from "./diagnostics/diagnostic.js";
import type { Pass } from "./passes/pass.js";
import { expandAliases, type Registry } from "./plan.js";

/** What a plugin module exports. A pass or an alias with a name that is taken replaces the earlier one. */
export interface Plugin {
  readonly passes?: readonly Pass[];
  readonly aliases?: Readonly<Record<string, readonly string[]>>;
}

const NAME = /^\w[\w.-]*$/;
const ROLES: readonly unknown[] = ["validate", "optimize", "lower"];

/** `registry` with a plugin's passes and aliases. `origin` names the plugin in messages. */
export function withPlugin(registry: Registry, plugin: Plugin, origin = "the plugin"): Registry {
  const refuse = (problem: string, help?: string): never => fail(`${origin} ${problem}`, undefined, { help });
  const { passes: added = [], aliases: lists = {} } = plugin;
  if (!plugin.passes && !plugin.aliases)
    refuse("exports neither passes nor aliases", "write export const passes = [definePass({ ... })];");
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
  const extended = { passes, aliases };
  expandAliases(extended, Object.keys(lists ?? {}));
  return extended;
}
