import type { Output } from "../../../host/command/io.js";

export type KeyAction =
  | { readonly kind: "all" | "failures" | "review" | "ignore" | "quit" }
  | { readonly kind: "filter"; readonly pattern: string };

export const KEYS_HELP = "Enter: all, f: failures, r: review, /: filter, q: quit";

const ACTIONS: ReadonlyMap<string, KeyAction> = new Map([
  ["\r", { kind: "all" }],
  ["\n", { kind: "all" }],
  ["a", { kind: "all" }],
  ["f", { kind: "failures" }],
  ["r", { kind: "review" }],
  ["i", { kind: "ignore" }],
  ["q", { kind: "quit" }],
  ["\x04", { kind: "quit" }],
]);
const PROMPT = "filter (a regular expression, or nothing for every test): ";
const CLEAR_LINE = "\r\x1b[K";
const [ESCAPE, INTERRUPT, SUSPEND] = ["\x1b", "\x03", "\x1a"];

/** Reads keys from the terminal until the returned function is called. Meanwhile nothing that is typed is echoed. */
export function listenForKeys(screen: Output, act: (action: KeyAction) => void): () => void {
  const { stdin } = process;
  /** The filter, while it is being typed. */
  let typed: string | undefined;
  const type = (key: string, text: string): void => {
    const isEntered = key === "\r" || key === "\n";
    const isErased = key === "\x7f" || key === "\b";
    typed =
      isEntered || key === ESCAPE
        ? undefined
        : isErased
          ? text.replace(/.$/u, "")
          : text + key.replace(/\p{Cc}.*/su, "");
    screen.write(CLEAR_LINE + (typed === undefined ? "" : PROMPT + typed));
    if (isEntered) act({ kind: "filter", pattern: text });
  };
  const press = (key: string): void => {
    const action = ACTIONS.get(key);
    if (key === INTERRUPT) process.kill(process.pid, "SIGINT");
    else if (key === SUSPEND) {
      stdin.setRawMode(false);
      process.kill(0, "SIGTSTP");
      stdin.setRawMode(true);
    } else if (typed !== undefined) type(key, typed);
    else if (key === "/") type("", "");
    else if (action) act(action);
  };
  // An arrow key is an escape and letters, which must not be taken for keys of their own.
  const listen = (chunk: Buffer): void => {
    for (const key of `${chunk}`.match(new RegExp(`${ESCAPE}[[O][\\d;]*.|.`, "gsu")) ?? []) press(key);
  };
  stdin.setRawMode(true).on("data", listen).resume();
  return () => {
    if (typed !== undefined) screen.write(CLEAR_LINE);
    stdin.off("data", listen).setRawMode(false).pause();
  };
}
