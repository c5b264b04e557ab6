import { signalProcess } from "../../../host/processes/signal-process.js";

/** How long a stopped test has to end what it started outside its group, as a nested runt must. */
const GRACE_MILLISECONDS = 1000;

export function signalGroup(pid: number | undefined, signal: NodeJS.Signals): void {
  if (pid !== undefined) signalProcess(-pid, signal);
}

/** Whether any process is left in the group. */
export function hasMembers(pid: number | undefined): boolean {
  try {
    return pid !== undefined && process.kill(-pid, 0);
  } catch {
    return false;
  }
}

/** Waits for `work`. If `stop` aborts first, asks the process group to end; then kills it, and calls `giveUp`. */
export async function superviseGroup<T>(
  pid: number | undefined,
  stop: AbortSignal,
  work: Promise<T>,
  giveUp?: () => void,
): Promise<T> {
  let grace: NodeJS.Timeout | undefined;
  const askToEnd = (): void => {
    signalGroup(pid, "SIGTERM");
    grace = setTimeout(() => {
      signalGroup(pid, "SIGKILL");
      giveUp?.();
    }, GRACE_MILLISECONDS);
  };
  if (stop.aborted) askToEnd();
  else stop.addEventListener("abort", askToEnd);
  try {
    return await work;
  } finally {
    stop.removeEventListener("abort", askToEnd);
    clearTimeout(grace);
    if (stop.aborted) signalGroup(pid, "SIGKILL");
  }
}
