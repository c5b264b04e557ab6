/** In this package's own repository the commands are built from sources, which a tool that watches should follow. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Environment } from "../command/io.js";
import { packageRoot } from "./package-root.js";

const BUILD_SCRIPT = join(packageRoot(), "toolkit", "setup", "build.js");

export interface Checkout {
  readonly root: string;
  /** The folders that the commands' behaviour comes from. */
  readonly sources: readonly string[];
  /** The folders that a build writes. */
  readonly products: readonly string[];
}

export interface BuildResult {
  readonly succeeded: boolean;
  /** The errors and warnings, each with its place. */
  readonly messages: string;
}

/** The checkout that this command was built in. An installed package has none. */
export function findCheckout(): Checkout | undefined {
  const root = packageRoot();
  if (!existsSync(BUILD_SCRIPT)) return undefined;
  const sources = ["compiler", "toolkit", "primitives"].map((name) => join(root, name));
  return { root, sources, products: [join(root, "dist")] };
}

/** Brings dist/ up to date. If the sources do not compile, it stays as it was. */
export async function buildCheckout(env: Environment): Promise<BuildResult> {
  const child = spawn(process.execPath, [BUILD_SCRIPT], { env, stdio: ["ignore", "ignore", "pipe"] });
  let messages = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    messages += text;
  });
  const [status] = await once(child, "close");
  return { succeeded: status === 0, messages };
}
