// npm run build [-- [--stale] [PART...]]
import { bundle, bundleStale } from "./bundle.js";
import { PROJECT_ROOT } from "./project-root.js";
import { PARTS } from "./stale-build.cjs";
import { runScript } from "./steps.js";

await runScript(async () => {
  const named = PARTS.filter((part) => process.argv.includes(part));
  await (process.argv.includes("--stale") ? bundleStale : bundle)(PROJECT_ROOT, named.length > 0 ? named : PARTS);
  return 0;
});
