import { delimiter, resolve } from "node:path";
import { isExecutable } from "../../../host/processes/find-tool.js";
import { realPath } from "../pick/paths.js";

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
  const folders = word.includes("/") ? [""] : searchPath.split(delimiter);
  const path = folders.map((folder) => resolve(cwd, folder, word)).find(isExecutable);
  return path && realPath(path);
}
