// npm runs this before it packs, and when it installs from git
import { rmSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "./bundle.js";
import { PROJECT_ROOT } from "./project-root.js";
import { runProgram, runScript } from "./steps.js";

await runScript(async () => {
  await bundle(PROJECT_ROOT);
  // tsc leaves the declarations of files that are gone.
  rmSync(join(PROJECT_ROOT, "dist", "types"), { recursive: true, force: true });
  return runProgram("tsc", ["--project", "tsconfig.types.json"], { cwd: PROJECT_ROOT });
});
