import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../toolkit/host/files/package-root.js";

const read = (path: string): string => readFileSync(join(packageRoot(), path), "utf8");

/** For tests: the Calyx files in a folder of this package, as paths from its root. */
export function calyxFiles(folder: string): string[] {
  return readdirSync(join(packageRoot(), folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".futil"))
    .map((name) => join(folder, name))
    .sort();
}

function isMeantToFail(path: string): boolean {
  const golden = path.replace(/\.futil$/, ".expect");
  return existsSync(join(packageRoot(), golden)) && read(golden).includes("---CODE---");
}

/**
 * The programs in suites/ that must compile: those with an entry point, whose golden file records no failure. The
 * compiler has no say in the choice, so a fault cannot shorten the list. Those in backends/ only show a format.
 */
export function validPrograms(): string[] {
  return calyxFiles("suites").filter(
    (path) =>
      !path.startsWith("suites/backends/") && /component main\b|"toplevel"/.test(read(path)) && !isMeantToFail(path),
  );
}
