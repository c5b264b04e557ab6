/** From `-p`, `-d`, `-i` and `-x` to the list of passes to run. */

import type { Backend } from "./backends/table.js";
import { CompileError, type Diagnostic, error } from "./diagnostics/diagnostic.js";
import { suggestName } from "./diagnostics/nearest-name.js";
import type { PrimitiveModel } from "./ir/primitive-model.js";
import type { Writer } from "./passes/options.js";
import type { Pass } from "./passes/pass.js";

/** The passes that can be named, and the aliases for lists of them. An alias may name other aliases. */
export interface Registry {
  readonly passes: ReadonlyMap<string, Pass>;
  readonly aliases: ReadonlyMap<string, readonly string[]>;
  /** The models that plugins have given, for the option of this name when a program is loaded. */
  readonly primitives?: readonly PrimitiveModel[];
  readonly backends?: readonly Backend[];
}

/** A pass with its options settled. */
export interface Step {
  readonly pass: Pass;
  readonly options: Readonly<Record<string, unknown>>;
}

export interface PlanRequest {
  /** Passes and aliases to run, as after `-p`. With none, `all`. */
  readonly passes?: readonly string[];
  /** Passes and aliases to leave out, as after `-d`. */
  readonly disabled?: readonly string[];
  /** `A:B` moves B to just after A, as after `-i`. */
  readonly insertions?: readonly string[];
  /** `PASS:OPTION[=VALUE]`, as after `-x`. */
  readonly options?: readonly string[];
  /** Opens the path given to an output option. Without it, what such options write is dropped. */
  readonly openOutput?: (path: string) => Writer;
}

function unknownPass(registry: Registry, name: string): Diagnostic {
  const help =
    suggestName(name, [...registry.passes.keys(), ...registry.aliases.keys()]) ?? "calyx pass-help lists them";
  return error(`there is no pass or alias named ${name}`, undefined, { help });
}

function expand(
  registry: Registry,
  names: readonly string[],
  problems: Diagnostic[],
  within: readonly string[] = [],
): Pass[] {
  return names.flatMap((name) => {
    const pass = registry.passes.get(name);
    if (pass) return [pass];
    const members = registry.aliases.get(name);
    if (members && !within.includes(name)) return expand(registry, members, problems, [...within, name]);
    problems.push(members ? error(`the alias ${name} contains itself`) : unknownPass(registry, name));
    return [];
  });
}

/** The passes that a list of passes and aliases stands for. */
export function expandAliases(registry: Registry, names: readonly string[]): Pass[] {
  const problems: Diagnostic[] = [];
  const passes = expand(registry, names, problems);
  if (problems.length > 0) throw new CompileError(problems);
  return passes;
}

function move(registry: Registry, passes: Pass[], insertion: string, problems: Diagnostic[]): void {
  const names = insertion.split(":");
  if (names.length !== 2) {
    problems.push(
      error(`-i ${insertion} is not of the form A:B`, undefined, {
        help: "it moves the pass B to just after the pass A",
      }),
    );
    return;
  }
  const [anchor, moved] = names.map((name) => {
    const index = passes.findIndex((pass) => pass.name === name);
    if (index < 0)
      problems.push(
        registry.passes.has(name)
          ? error(`-i names ${name}, which is not among the passes to run`)
          : unknownPass(registry, name),
      );
    return index;
  });
  if (moved >= 0 && moved < anchor) passes.splice(anchor, 0, ...passes.splice(moved, 1));
}

function parseOptions(
  registry: Registry,
  request: PlanRequest,
  problems: Diagnostic[],
): Map<Pass, Record<string, unknown>> {
  const given = new Map<Pass, Record<string, unknown>>();
  for (const text of request.options ?? []) {
    const [, passName, name, value] = /^([^:]+):([^=]+)(?:=(.*))?$/s.exec(text) ?? [];
    const pass = registry.passes.get(passName);
    if (passName === undefined) {
      problems.push(
        error(`-x ${text} is not of the form PASS:OPTION[=VALUE]`, undefined, {
          help: "for example, -x tdcc:one-hot-cutoff=8",
        }),
      );
    } else if (!pass) {
      problems.push(unknownPass({ ...registry, aliases: new Map() }, passName));
    } else if (!Object.hasOwn(pass.options, name)) {
      const help = suggestName(name, Object.keys(pass.options)) ?? "it takes no options";
      problems.push(error(`${passName} has no option named ${name}`, undefined, { help }));
    } else {
      const parsed = pass.options[name].parse(value, request.openOutput ?? (() => () => {}));
      if (parsed === undefined)
        problems.push(error(`${passName}:${name} needs ${pass.options[name].expects}, but got ${value || "nothing"}`));
      given.set(pass, { ...given.get(pass), [name]: parsed });
    }
  }
  return given;
}

/** Throws a CompileError that lists every mistake in the request. */
export function planSteps(registry: Registry, request: PlanRequest = {}): Step[] {
  const problems: Diagnostic[] = [];
  const wanted = expand(registry, request.passes?.length ? request.passes : ["all"], problems);
  const disabled = new Set(expand(registry, request.disabled ?? [], problems));
  for (const insertion of request.insertions ?? []) move(registry, wanted, insertion, problems);
  const given = parseOptions(registry, request, problems);
  if (problems.length > 0) throw new CompileError(problems);
  return wanted
    .filter((pass) => !disabled.has(pass))
    .map((pass) => {
      const options: Record<string, unknown> = {};
      for (const name in pass.options) options[name] = pass.options[name].fallback;
      return { pass, options: Object.assign(options, given.get(pass)) };
    });
}
