import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { shellLine } from "../../../toolkit/host/command/shell-words.js";
import { packageRoot } from "../../../toolkit/host/files/package-root.js";
import { type FaultName, faultyPlugin } from "../planted-faults.js";
import { writeNestedLibrary } from "./nested-library.js";

let script: string | undefined;

/** The script lies inside the package, whose root it must be able to find. */
function builtScript(): string {
  if (script) return script;
  const outfile = join(packageRoot(), ".cache", "scripts", `stand-in-${process.env.VITEST_POOL_ID ?? 0}.mjs`);
  const entryPoints = [join(packageRoot(), "suites", "support", "stand-in", "bin.ts")];
  buildSync({
    entryPoints,
    outfile,
    bundle: true,
    minify: true,
    packages: "external",
    platform: "node",
    format: "esm",
  });
  script = outfile;
  return script;
}

/** Puts an executable stand-in for the Rust compiler in `folder`, with its library in `folder/library`. */
export function installStandIn(folder: string, name = "rust", ...faults: FaultName[]): void {
  const [library, plugin] = [join(folder, "library"), faults.length > 0 ? join(folder, `${name}.mjs`) : ""];
  if (!existsSync(library)) writeNestedLibrary(library);
  if (plugin) writeFileSync(plugin, faultyPlugin(...faults));
  // A compile is over before the optimiser has paid for itself.
  const command = shellLine([process.execPath, "--no-opt", "--single-threaded", builtScript(), library, plugin]);
  writeFileSync(join(folder, name), `#!/bin/sh\nunset NODE_EXTRA_CA_CERTS\nexec ${command} "$@"\n`, { mode: 0o755 });
}
