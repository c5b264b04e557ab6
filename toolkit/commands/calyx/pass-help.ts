import type { Pass } from "../../../compiler/passes/pass.js";
import { expandAliases, type Registry } from "../../../compiler/plan.js";

function describeDefault(value: unknown): string {
  if (value === undefined || value === "" || value === false) return "";
  return ` (default: ${[value]
    .flat()
    .map((each) => (each === Number.POSITIVE_INFINITY ? -1 : each))
    .join(",")})`;
}

function passRows({ name, summary, options }: Pass): string[] {
  return [
    `- ${name}: ${summary}`,
    ...Object.entries(options).map(([option, spec]) => `  * ${option}: ${spec.help}${describeDefault(spec.fallback)}`),
  ];
}

function aliasRow(registry: Registry, name: string): string {
  return `- ${name}: ${expandAliases(registry, [name])
    .map((pass) => pass.name)
    .join(", ")}`.trimEnd();
}

/** The help for one pass or alias, or with no name, for all of them. */
export function passHelp(registry: Registry, name?: string): string {
  if (name !== undefined) {
    const passes = expandAliases(registry, [name]);
    return `${(registry.passes.has(name) ? passRows(passes[0]) : [aliasRow(registry, name)]).join("\n")}\n`;
  }
  const passes = [...registry.passes.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  const aliases = [...registry.aliases.keys()].sort().map((alias) => aliasRow(registry, alias));
  return `${["Passes:", ...passes.flatMap(passRows), "", "Aliases:", ...aliases].join("\n")}\n`;
}
