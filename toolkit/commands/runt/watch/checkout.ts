import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Io } from "../../../host/command/io.js";
import { packageRoot } from "../../../host/files/package-root.js";
import { isWithin, realPath } from "../pick/paths.js";

/** This package's own repository, whose commands are built from sources that a watch should follow. */
export interface Checkout {
  /** The folders that the commands' behaviour comes from. */
  readonly sources: readonly string[];
  /** The folders that a build writes. */
  readonly products: readonly string[];
  /** Returns whether it succeeded; if not, the errors have been printed. */
  build(io: Io): Promise<boolean>;
}

export function checkoutAround(folder: string): Checkout | undefined {
  const root = packageRoot();
  const script = join(root, "toolkit", "setup", "build.js");
  if (!isWithin(realPath(folder), root) || !existsSync(script)) return undefined;
  return {
    sources: ["compiler", "toolkit", "primitives"].map((name) => join(root, name)),
    products: [join(root, "dist")],
    async build(io) {
      const child = spawn(process.execPath, [script], { env: io.env, stdio: ["ignore", "ignore", "pipe"] });
      child.stderr.on("data", (chunk: Buffer) => io.stderr.write(chunk));
      return (await once(child, "close"))[0] === 0;
    },
  };
}
