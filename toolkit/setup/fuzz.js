// npm run fuzz [-- OPTION...]
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ensureIcarus } from "./icarus.js";
import { PROJECT_ROOT } from "./project-root.js";
import { readyCheckout } from "./ready-checkout.js";
import { runScript } from "./steps.js";

await runScript(async () => {
  await readyCheckout(PROJECT_ROOT);
  process.env.PATH = ensureIcarus(PROJECT_ROOT, { env: process.env, isRoot: process.getuid?.() === 0 }).PATH;
  const outfile = join(PROJECT_ROOT, ".cache", "fuzz.js");
  const { build } = await import("esbuild");
  const entryPoints = [join(PROJECT_ROOT, "toolkit", "random-programs", "bin.ts")];
  await build({ entryPoints, outfile, bundle: true, packages: "external", platform: "node", format: "esm" });
  await import(pathToFileURL(outfile).href);
  return Number(process.exitCode ?? 0);
});
