// npm run build [-- --stale]
import { bundle, bundleStale } from "./bundle.js";
import { PROJECT_ROOT } from "./project-root.js";
import { runScript } from "./steps.js";

await runScript(async () => {
  await (process.argv.includes("--stale") ? bundleStale : bundle)(PROJECT_ROOT);
  return 0;
});
