// npm run build
import { bundle } from "./bundle.js";
import { PROJECT_ROOT } from "./project-root.js";
import { runScript } from "./steps.js";

await runScript(async () => {
  await bundle(PROJECT_ROOT);
  return 0;
});
