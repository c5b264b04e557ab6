import { unwatchFile, watchFile } from "node:fs";
import { resolve } from "node:path";
import type { Io } from "../../host/command/io.js";
import { shellLine } from "../../host/command/shell-words.js";
import { exactPasses, repeatFlag } from "../../host/compiling/flag-words.js";
import { showView } from "../../terminal/screen/terminal.js";
import { type EngineSettings, ExplorerError } from "./engine/engine.js";
import { threadEngine } from "./engine/thread-engine.js";
import type { Session } from "./session.js";
import { Explorer } from "./view/explorer.js";

/** Files are polled, since editors save by renaming and a watch on the old file would go quiet. */
const POLL_MILLISECONDS = 200;

export function commandLine(
  { executable, file, plugins, libraries, options }: EngineSettings,
  passes: readonly string[],
): string {
  return shellLine([
    executable ?? "calyx",
    file,
    ...repeatFlag("--plugin", plugins),
    ...repeatFlag("-l", libraries),
    ...exactPasses(passes),
    ...repeatFlag("-x", options),
  ]);
}

/** Shows the session until the user quits or a signal arrives. */
export async function explore(session: Session, settings: EngineSettings, io: Io): Promise<void> {
  const exported: string[] = [];
  const watched = [
    settings.file,
    ...(settings.plugins ?? []),
    ...(settings.data === undefined ? [] : [settings.data]),
  ].map((path) => resolve(settings.cwd, path));
  let explorer: Explorer;
  const exportCommand = (passes: readonly string[]): string => {
    exported.push(commandLine(settings, passes));
    return `Printed again on exit: ${exported.at(-1)}`;
  };
  const reload = async (): Promise<void> => {
    const [old, fresh] = [session.engine, threadEngine(settings)];
    session.reload(fresh);
    const opened = fresh.open();
    explorer.reloaded("Reloaded.");
    await opened.catch((problem) =>
      explorer.reloaded(problem instanceof ExplorerError ? problem.message.split("\n")[0] : String(problem)),
    );
    await old.close();
  };
  try {
    for (const path of watched) watchFile(path, { interval: POLL_MILLISECONDS }, reload);
    await showView(io, (host) => {
      explorer = new Explorer(session, { ...host, file: settings.file, exportCommand });
      return explorer;
    });
  } finally {
    for (const path of watched) unwatchFile(path, reload);
  }
  for (const line of exported) io.stdout.write(`${line}\n`);
}
