import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../compiler/package-root.js";

export function packageManifest(): { readonly version: string; readonly bin: Readonly<Record<string, string>> } {
  return JSON.parse(readFileSync(join(packageRoot(), "package.json"), "utf8"));
}
