/** In this package's own repository the commands are built from sources, which a tool that watches should follow. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Environment } from "../command/io.js";
import { packageRoot } from "./package-root.js";

const SETUP = join(packageRoot(), "toolkit", "setup");

export interface Checkout {
  readonly root: string;
  /** The folder of the scripts that build it. */
  readonly setup: string;
  /** The folders that the commands' behaviour comes from. */
  readonly sources: readonly string[];
  /** The folders that a build writes. */
  readonly products: readonly string[];
  /** Whether any source has changed since the last build, or since that of these parts. */
  isStale(parts?: readonly string[]): boolean;
}

export interface BuildResult {
  readonly succeeded: boolean;
  /** The errors and warnings, each with its place. */
  readonly messages: string;
}

/** The checkout that this command was built in, if it can be built again. An installed package has none. */
export function findCheckout(): Checkout | undefined {
  const root = packageRoot();
  if (!existsSync(join(SETUP, "build.js")) || !existsSync(join(root, "node_modules", "esbuild"))) return undefined;
  return {
    root,
    setup: SETUP,
    sources: ["compiler", "toolkit", "primitives"].map((name) => join(root, name)),
    products: [join(root, "dist")],
    isStale: (parts) => createRequire(`${SETUP}/`)("./stale-build.cjs").staleParts(root, parts).length > 0,
  };
}

/** Brings dist/ up to date, or only these parts of it. If the sources do not compile, it stays as it was. */
export async function buildCheckout(env: Environment, parts: readonly string[] = []): Promise<BuildResult> {
  const script = [join(SETUP, "build.js"), "--stale", ...parts];
  const child = spawn(process.execPath, script, { env, stdio: ["ignore", "ignore", "pipe"] });
  let messages = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    messages += text;
  });
  const [status] = await once(child, "close");
  return { succeeded: status === 0, messages };
}
