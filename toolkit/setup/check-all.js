// npm test
import { ensureIcarus } from "./icarus.js";
import { PROJECT_ROOT } from "./project-root.js";
import { readyCheckout } from "./ready-checkout.js";
import { runProgram, runScript, SetupError } from "./steps.js";

const CHECKS = [
  { name: "lint", program: "biome", args: ["check", "--error-on-warnings"] },
  { name: "types", program: "tsc", args: [] },
  { name: "types of the explorer's page", program: "tsc", args: ["--project", "toolkit/commands/explorer/browser"] },
  { name: "unit tests", program: "vitest", args: ["run"] },
  { name: "golden tests", program: "runt", args: ["--diff"] },
];

await runScript(async () => {
  if (process.argv.length > 2) {
    throw new SetupError("npm test takes no arguments; to run a part, use npm start -- ARGS or npx vitest run FILE");
  }
  await readyCheckout(PROJECT_ROOT);
  const env = ensureIcarus(PROJECT_ROOT);
  // Every check runs, so that one run shows all there is to fix.
  const failed = CHECKS.filter(({ name, program, args }) => {
    process.stdout.write(`\n== ${name}: ${[program, ...args].join(" ")}\n`);
    return runProgram(program, args, { cwd: PROJECT_ROOT, env }) !== 0;
  });
  if (failed.length > 0) throw new SetupError(`these checks failed: ${failed.map(({ name }) => name).join(", ")}`);
  return 0;
});
