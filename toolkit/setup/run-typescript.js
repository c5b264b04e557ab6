import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";

/**
 * Runs a script that is no part of the package, in this process. Node 20 cannot load TypeScript itself.
 * @param {string} root
 * @param {string} script Its path from the root.
 * @returns {Promise<void>}
 */
export async function runTypeScript(root, script) {
  const outfile = join(root, ".cache", "scripts", `${basename(script, ".ts")}.js`);
  const { build } = await import("esbuild");
  await build({
    entryPoints: [join(root, script)],
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
  });
  await import(pathToFileURL(outfile).href);
}
