import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../toolkit/host/files/package-root.js";

const NEEDED = ["compiler", "toolkit", "primitives", "dist", "package.json", "package-lock.json", "tsconfig.json"];

/** Makes `folder` a checkout whose sources can be edited, with these further parts of this one. */
export function copyCheckout(folder: string, more: readonly string[] = []): void {
  for (const name of [...NEEDED, ...more]) cpSync(join(packageRoot(), name), join(folder, name), { recursive: true });
  symlinkSync(join(packageRoot(), "node_modules"), join(folder, "node_modules"));
}
