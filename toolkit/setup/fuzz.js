// npm run fuzz [-- OPTION...]
import { join } from "node:path";
import { ensureIcarus } from "./icarus.js";
import { PROJECT_ROOT } from "./project-root.js";
import { readyCheckout } from "./ready-checkout.js";
import { runTypeScript } from "./run-typescript.js";
import { runScript } from "./steps.js";

const CAMPAIGN = join("toolkit", "simulation", "random-programs", "bin.ts");
const SCORE = join("suites", "support", "fuzzer-score", "score.ts");

await runScript(async () => {
  await readyCheckout(PROJECT_ROOT);
  process.env.PATH = ensureIcarus(PROJECT_ROOT, { env: process.env, isRoot: process.getuid?.() === 0 }).PATH;
  const isScore = process.argv.includes("--score");
  process.argv = process.argv.filter((word) => word !== "--score");
  await runTypeScript(PROJECT_ROOT, isScore ? SCORE : CAMPAIGN);
  return Number(process.exitCode ?? 0);
});
