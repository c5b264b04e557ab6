import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Io } from "../../../host/command/io.js";
import { packageRoot } from "../../../host/files/package-root.js";
import { isWithin, realPath } from "../pick/paths.js";

const BUILD_SCRIPT = join(packageRoot(), "toolkit", "setup", "build.js");

/**
 * In this package's own repository the commands are built from sources, which a watch should follow. These are the
 * folders that their behaviour comes from, and those that a build writes. Elsewhere there are none.
 */
export function checkoutAround(folder: string): { readonly sources: string[]; readonly products: string[] } {
  const root = packageRoot();
  if (!isWithin(realPath(folder), root) || !existsSync(BUILD_SCRIPT)) return { sources: [], products: [] };
  const sources = ["compiler", "toolkit", "primitives"].map((name) => join(root, name));
  return { sources, products: [join(root, "dist")] };
}

/** Returns whether it succeeded; if not, the errors have been printed. */
export async function buildCheckout(io: Io): Promise<boolean> {
  const child = spawn(process.execPath, [BUILD_SCRIPT], { env: io.env, stdio: ["ignore", "ignore", "pipe"] });
  child.stderr.on("data", (chunk: Buffer) => io.stderr.write(chunk));
  return (await once(child, "close"))[0] === 0;
}
