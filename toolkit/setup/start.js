// npm start [-- ARGS]
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";
import { checkTypes } from "./check-types.js";
import { PROJECT_ROOT } from "./project-root.js";
import { readyCheckout } from "./ready-checkout.js";
import { staleParts } from "./stale-build.cjs";
import { runScript } from "./steps.js";

const DEFAULT_ARGUMENTS = ["-i", "core", "-d"];

/** What the tests did not need, such as the libraries, is built once nobody is waiting. */
function finishBuild() {
  if (staleParts(PROJECT_ROOT).length === 0) return;
  const build = [join(PROJECT_ROOT, "toolkit", "setup", "build.js"), "--stale"];
  spawn(process.execPath, build, { detached: true, stdio: "ignore" }).unref();
}

await runScript(async () => {
  // runt builds the rest first if its tests could need it.
  await readyCheckout(PROJECT_ROOT, ["starters", "runt", "worker"]);
  if (process.argv.length === 2) process.argv.push(...DEFAULT_ARGUMENTS);
  // A watch checks types itself, and the other options have no verdict to add to.
  const isOneRun = !process.argv.some((word) =>
    /^(?:--(?:watch|list|dry-run|orphans|help|version)|-[nhV])$/.test(word),
  );
  const types = isOneRun ? checkTypes(PROJECT_ROOT) : undefined;
  // In this process, so that Ctrl-C is runt's alone to handle.
  await createRequire(import.meta.url)(join(PROJECT_ROOT, "dist", "bin", "runt.js"));
  if (Number(process.exitCode) !== 130) process.stderr.write((await types?.report) ?? "");
  types?.stop();
  finishBuild();
  return Number(process.exitCode);
});
