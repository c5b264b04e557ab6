import type { Io } from "../../host/command/io.js";
import { showView } from "../../terminal/screen/terminal.js";
import { LiveReload } from "./live-reload.js";
import { openDebugger } from "./open-debugger.js";
import type { Session } from "./session.js";
import { Explorer } from "./view/explorer.js";

/** Shows the session until the user quits or a signal arrives. */
export async function explore(session: Session, io: Io): Promise<void> {
  const exported: string[] = [];
  let reloader: LiveReload | undefined;
  try {
    await showView(io, (host) => {
      const explorer = new Explorer(session, {
        ...host,
        printOnExit: (line) => exported.push(line),
        debug: (request) => host.suspend(() => openDebugger(request, io)),
      });
      reloader = new LiveReload(session, explorer, io.env);
      return explorer;
    });
  } finally {
    await reloader?.close();
  }
  for (const line of exported) io.stdout.write(`${line}\n`);
}
