// npm run screenshot
import { join } from "node:path";
import { PROJECT_ROOT } from "./project-root.js";
import { readyCheckout } from "./ready-checkout.js";
import { runTypeScript } from "./run-typescript.js";
import { runScript } from "./steps.js";

await runScript(async () => {
  await readyCheckout(PROJECT_ROOT);
  await runTypeScript(PROJECT_ROOT, join("suites", "support", "explorer-screenshot.ts"));
  return 0;
});
