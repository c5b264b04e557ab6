import { lstatSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { bundleStale } from "./bundle.js";
import { ensureDependencies } from "./dependencies.js";

/**
 * Installs and builds what is missing or stale, and puts the checkout's commands first on this process's PATH, so that
 * the suites test this `calyx` even where another is installed.
 * @param {string} root
 * @param {readonly import("./stale-build.cjs").Part[]} [parts] All of the build, if left out.
 * @returns {Promise<void>}
 */
export async function readyCheckout(root, parts) {
  ensureDependencies(root);
  await bundleStale(root, parts);
  const links = join(root, ".cache", "bin");
  mkdirSync(links, { recursive: true });
  for (const file of readdirSync(join(root, "dist", "bin")).filter((name) => name.endsWith(".js"))) {
    const link = join(links, basename(file, ".js"));
    if (!lstatSync(link, { throwIfNoEntry: false })) symlinkSync(join("..", "..", "dist", "bin", file), link);
  }
  process.env.PATH = [links, join(root, "node_modules", ".bin"), process.env.PATH].filter(Boolean).join(delimiter);
}
