import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { BUILT_IN } from "../../../compiler/pipeline.js";
import type { Registry } from "../../../compiler/plan.js";
import { PLUGIN_EXPORTS, type Plugin, withPlugin } from "../../../compiler/plugin.js";
import { describeFileError } from "../files/describe-file-error.js";
import { packageRoot } from "../files/package-root.js";

const PACKAGE = "calyx-toolkit";

/** Lets a plugin import this package from a folder where it is not installed. */
async function offerPackage(path: string): Promise<void> {
  const { createRequire, register } = await import("node:module");
  try {
    createRequire(path).resolve(`${PACKAGE}/package.json`);
  } catch {
    const library = JSON.stringify(pathToFileURL(join(packageRoot(), "dist", "compiler.js")).href);
    const hook = `export const resolve = (name, context, next) => next(name === "${PACKAGE}" ? ${library} : name, context);`;
    register?.(`data:text/javascript,${encodeURIComponent(hook)}`);
  }
}

/** The module itself if it has one of `exports`, or else its default export. */
export async function importPlugin<Exports>(name: string, cwd: string, exports: readonly string[]): Promise<Exports> {
  const path = resolve(cwd, name);
  try {
    // Modules are cached by address, so the file's time is part of it: a long-lived tool then sees an edit.
    const address = `${pathToFileURL(path).href}?${statSync(path).mtimeMs}`;
    await offerPackage(path);
    const exported = await import(address);
    return exports.some((name) => exported[name]) ? exported : (exported.default ?? exported);
  } catch (problem) {
    return fail(`cannot load the plugin ${name}: ${describeFileError(problem)}`);
  }
}

/** What is built in, and then what each `--plugin` file exports. */
export async function loadRegistry(plugins: readonly string[] | undefined, cwd: string): Promise<Registry> {
  let registry = BUILT_IN;
  for (const name of plugins ?? [])
    registry = withPlugin(registry, await importPlugin<Plugin>(name, cwd, PLUGIN_EXPORTS), `the plugin ${name}`);
  return registry;
}
