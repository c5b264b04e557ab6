import { onTestFinished } from "vitest";
import { PseudoTerminal } from "./pseudo-terminal.js";

export interface RunningWatch {
  readonly terminal: PseudoTerminal;
  /** What is printed until the watch next comes to rest. */
  round(): Promise<string>;
}

/** For unit tests: `runt --watch` on a terminal. */
export function startWatch(runt: string, cwd: string): RunningWatch {
  const env = { PATH: "/usr/bin:/bin" };
  const terminal = new PseudoTerminal([process.execPath, runt, "--watch", "-v", "-d"], { cwd, height: 200, env });
  onTestFinished(() => terminal.kill());
  let rounds = 0;
  const round = async (): Promise<string> => {
    const parts = (screen: string): string[] => screen.split("Watching for changes");
    rounds++;
    return parts(await terminal.waitFor((screen) => parts(screen).length > rounds))[rounds - 1];
  };
  return { terminal, round };
}
