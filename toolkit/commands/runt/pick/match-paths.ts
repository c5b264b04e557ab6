import { statSync } from "node:fs";
import { resolve } from "node:path";

/** A character class, `?`, or a character that means something to fast-glob and nothing to runt. */
const NEEDS_TRANSLATION = /\[!?\]?[^\]/]*\]|[?(){}|!+@"$^\\]/g;

/**
 * The files and folders that `pattern` names from `folder`, sorted by name within each folder.
 * Only `*`, `**`, `?` and `[…]` are special, and they match dot files too.
 */
export async function matchPaths(pattern: string, folder: string): Promise<string[]> {
  const trimmed = pattern.replace(/^(?:\.\/+)+(?=.)/, "").replace(/(?<=.)\/+$/, "");
  const parts = trimmed.split("/");
  const firstWild = parts.findIndex((part) => /[*?[]/.test(part));
  const onlyDirectories = pattern.endsWith("/");
  try {
    if (firstWild < 0) return statSync(resolve(folder, trimmed)).isDirectory() || !onlyDirectories ? [trimmed] : [];
    const { default: glob } = await import("fast-glob");
    // The fixed folders go around fast-glob, which takes no escapes there.
    const base = parts
      .slice(0, firstWild)
      .map((part) => `${part}/`)
      .join("");
    const wild = parts.slice(firstWild).join("/");
    const matches = glob.sync(wild.replace(NEEDS_TRANSLATION, translate), {
      cwd: resolve(folder, base),
      dot: true,
      onlyFiles: false,
      onlyDirectories,
      braceExpansion: false,
      extglob: false,
    });
    return matches.sort(byFolderThenName).map((path) => base + path);
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "")) return [];
    throw error;
  }
}

function translate(found: string): string {
  // fast-glob takes a folder whose only wildcard is `?` for a fixed name.
  if (found === "?") return "[^\\x00]";
  return found.length > 1 ? found : `\\${found}`;
}

function byFolderThenName(left: string, right: string): number {
  return left.replaceAll("/", "\0") < right.replaceAll("/", "\0") ? -1 : 1;
}
