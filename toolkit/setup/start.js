// npm start [-- ARGS]
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { PROJECT_ROOT } from "./project-root.js";
import { readyCheckout } from "./ready-checkout.js";
import { runScript } from "./steps.js";

const DEFAULT_ARGUMENTS = ["-i", "core", "-d"];

await runScript(async () => {
  await readyCheckout(PROJECT_ROOT);
  if (process.argv.length === 2) process.argv.push(...DEFAULT_ARGUMENTS);
  // In this process, so that Ctrl-C is runt's alone to handle.
  await import(pathToFileURL(join(PROJECT_ROOT, "dist", "commands", "runt.js")).href);
  return Number(process.exitCode);
});
