import { homedir } from "node:os";
import { resolve } from "node:path";

/** The Rust server's editors spell the setting in two ways: `calyxLsp.libraryPaths` and `calyx-lsp.library-paths`. */
export const SECTIONS = ["calyxLsp", "calyx-lsp"];

/** The library folders that these settings name, with or without their section. Undefined if they do not say. */
export function libraryPathsIn(settings: unknown, root: string): string[] | undefined {
  if (typeof settings !== "object" || settings === null) return undefined;
  const values = settings as Record<string, unknown>;
  const paths = values.libraryPaths ?? values["library-paths"];
  if (paths === undefined) return SECTIONS.map((section) => libraryPathsIn(values[section], root)).find(Boolean);
  return [paths]
    .flat()
    .filter((path) => typeof path === "string")
    .map((path) => resolve(root, path.replace(/^~(?=$|[/\\])/, homedir)));
}
