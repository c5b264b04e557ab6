import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../files/package-root.js";

interface Manifest {
  readonly version: string;
  readonly bin: Readonly<Record<string, string>>;
}

let manifest: Manifest | undefined;

export function packageManifest(): Manifest {
  manifest ??= JSON.parse(readFileSync(join(packageRoot(), "package.json"), "utf8")) as Manifest;
  return manifest;
}
