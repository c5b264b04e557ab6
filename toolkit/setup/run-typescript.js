// node run-typescript.js [--icarus] SCRIPT [ARG...]: runs a script that is no part of the package, on a ready checkout.
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { ensureIcarus } from "./icarus.js";
import { PROJECT_ROOT } from "./project-root.js";
import { readyCheckout } from "./ready-checkout.js";
import { runScript } from "./steps.js";

await runScript(async () => {
  const needsIcarus = process.argv[2] === "--icarus";
  // The script finds its own arguments where it would if Node had started it.
  const [script] = process.argv.splice(2, needsIcarus ? 2 : 1).slice(-1);
  await readyCheckout(PROJECT_ROOT);
  if (needsIcarus) process.env.PATH = ensureIcarus(PROJECT_ROOT).PATH;
  // Node 20 cannot load TypeScript itself.
  const outfile = join(PROJECT_ROOT, ".cache", "scripts", `${basename(script, ".ts")}.js`);
  const { build } = await import("esbuild");
  await build({
    entryPoints: [join(PROJECT_ROOT, script)],
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
  });
  await import(pathToFileURL(outfile).href);
  return Number(process.exitCode ?? 0);
});
