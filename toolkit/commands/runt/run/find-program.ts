import { accessSync, constants, realpathSync, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";

/** What dash or bash runs itself, even where PATH has a program of the same name. */
const SHELL_WORDS: ReadonlySet<string> = new Set(
  `. : alias bg bind break builtin caller case cd chdir command compgen complete continue coproc declare dirs disown do
  done echo elif else enable esac eval exec exit export false fc fg fi for function getopts hash help history if in jobs
  kill let local logout mapfile popd printf pushd pwd read readarray readonly return select set shift shopt source
  suspend test then time times trap true type typeset ulimit umask unalias unset until wait while`.split(/\s+/),
);

/** The file, with links resolved, that a shell in `cwd` starts for a command's first word; or undefined if none. */
export function findProgram(word: string, searchPath: string, cwd: string): string | undefined {
  if (SHELL_WORDS.has(word) || word.includes("=") || word.startsWith("-")) return undefined;
  for (const folder of word.includes("/") ? [""] : searchPath.split(delimiter)) {
    const path = resolve(cwd, folder, word);
    try {
      if (!statSync(path, { throwIfNoEntry: false })?.isFile()) continue;
      accessSync(path, constants.X_OK);
      return realpathSync.native(path);
    } catch {
      // The shell passes over it too.
    }
  }
  return undefined;
}
