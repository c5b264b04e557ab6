import { quoteWord } from "../../../host/command/shell-words.js";

/** The descriptors under which a waiting shim keeps its own first three, and the one on which it takes orders. */
export const SHIM_DESCRIPTORS = { stdin: 3, stdout: 4, stderr: 5, orders: 9 } as const;

/** The signals that a command can handle. Any other ends the shim, and runt then ends the command. */
export const RELAYED_SIGNALS = ["HUP", "INT", "TERM"] as const;

/** Lines of shell, which a shim carries out. */
export const ORDERS = {
  /** Until now the shim held its pipe of orders open itself. From here on, it will notice if runt dies. */
  accept: "exec 8>&-",
  /** Nothing has run: start the real command. */
  decline: "return",
  exit: (status: number): string => `exit ${status}`,
  die: (signal: string): string => `trap - ${RELAYED_SIGNALS.join(" ")}; kill -s ${signal.replace(/^SIG/, "")} $$`,
  /** As for the real command, a reader that has seen enough is no error. */
  print: (file: string, descriptor: number): string =>
    `command -p cat ${quoteWord(file)} 2>/dev/null >&${descriptor} || [ ! -f /proc/self/fd/${descriptor} ] || ` +
    "{ echo 'error: cannot write the output' >&2; exit 1; }",
  /** Leaves a file on standard input at its end, for whatever reads it next. */
  skipInput: "command -p cat >/dev/null",
} as const;

/**
 * The script that stands in for the command `name`, which is at `real`. It tells runt its process id through the pipe
 * `calls`, which runt has open at `openCalls`, and then does as it is ordered. It starts no process unless it is ordered
 * to; that is what makes it quick. A here-document is the only way for a shell to make a pipe by itself.
 */
export function shimScript(name: string, real: string, calls: string, openCalls: string): string {
  const traps = RELAYED_SIGNALS.map((each) => `trap 'runt_signal=${each} runt_woken=1; tell signal ${each}' ${each}`);
  return `#!/bin/sh
tell() { echo "$$ $*" >>${openCalls}; } 2>/dev/null
obey() {
  [ -p /proc/self/fd/9 ] && read -r runt_order <&9 || return
  exec 8<>/proc/self/fd/9
  ${traps.join("\n  ")}
  tell call ${name} || return
  while runt_woken=; read -r runt_order <&9 || [ -n "$runt_woken" ]; do eval "$runt_order"; done
  exit 1
}
runt_signal=
if [ ${openCalls} -ef ${quoteWord(calls)} ] && [ -e /proc/self/fd/0 ] && [ -e /proc/self/fd/1 ] && [ -e /proc/self/fd/2 ]; then
  obey 3<&0 4>&1 5>&2 8</dev/null 9<<END
first
END
  trap - ${RELAYED_SIGNALS.join(" ")}
  [ -z "$runt_signal" ] || kill -s "$runt_signal" $$
fi
exec ${quoteWord(real)} "$@"
`;
}
