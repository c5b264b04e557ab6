/**
 * Bundles checker.ts with two copies of the passes and analyses. One is mutated or instrumented, and compiles. The other
 * is left alone, and serves the interpreter that judges. They share the IR, whose constants are compared by identity.
 */
import { readFileSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { build, type Plugin } from "esbuild";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { packageRoot } from "../../../toolkit/host/files/package-root.js";
import type { Mutant } from "../mutants.js";

const FOLDER = "suites/support/fuzzer-score";
const COPY = "under-test";

/** Changes the text of a file, which is named from the project's root. */
export type Edit = (file: string, source: string) => string;

export function isCopied(file: string): boolean {
  return /^compiler\/(passes\/|analysis\/|pipeline\.ts)/.test(file) || file === `${FOLDER}/passes-under-test.ts`;
}

export function mutate(source: string, { file, text, replacement }: Mutant): string {
  const parts = source.split(text);
  if (parts.length !== 2) fail(`a mutant's text must occur once in ${file}, not ${parts.length - 1} times: ${text}`);
  return parts.join(replacement);
}

function copying(root: string, edit: Edit): Plugin {
  return {
    name: COPY,
    setup(bundler) {
      bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir, namespace, importer }) => {
        const file = relative(root, resolve(resolveDir, path.replace(/\.js$/, ".ts"))).replaceAll(sep, "/");
        // The runner, which is not copied, applies the restart rules to what each pass returns.
        const isForRunner = importer === join(root, "compiler/run.ts") && file === "compiler/analysis/restart.ts";
        const isWithinCopy = namespace === COPY || file.startsWith(FOLDER) || isForRunner;
        return isWithinCopy && isCopied(file) ? { path: file, namespace: COPY } : undefined;
      });
      bundler.onLoad({ filter: /./, namespace: COPY }, ({ path }) => ({
        contents: edit(path, readFileSync(join(root, path), "utf8")),
        loader: "ts",
        resolveDir: join(root, path, ".."),
      }));
    },
  };
}

/** `outfile` must be inside the project, where it finds the packages and the library. */
export async function bundleChecker(outfile: string, edit: Edit): Promise<void> {
  const root = packageRoot();
  await build({
    entryPoints: [join(root, FOLDER, "checker.ts")],
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    logLevel: "silent",
    plugins: [copying(root, edit)],
  }).catch((problem: Error) => fail(problem.message));
}
