import type { Span } from "./diagnostic.js";

/** A pass's account of one decision. It is no problem with the program, and is made only on request. */
export interface Remark {
  /** Whether the pass did something, or held back. */
  readonly kind: "applied" | "missed";
  readonly pass: string;
  readonly component?: string;
  readonly message: string;
  readonly span?: Span;
}

/** A pass has this only if remarks are wanted. Otherwise `remarks?.missed(...)` does not even build its message. */
export interface Remarks {
  applied(message: string, span?: Span): void;
  missed(message: string, span?: Span): void;
  /** For remarks about one component. Those with no place of their own get the component's. */
  within(component: { readonly name: string; readonly span?: Span }): Remarks;
}

/** Takes the reason why something cannot be done. `return whyNot?.(reason)` gives up whether or not anyone listens. */
export type WhyNot = (reason: string) => undefined;

/** The remarks of one run of a pass. One that is made twice is heard once. */
export function remarksOf(pass: string, listener: (remark: Remark) => void): Remarks {
  const said = new Set<string>();
  const about = (component?: Parameters<Remarks["within"]>[0]): Remarks => {
    const say = (kind: Remark["kind"], message: string, span = component?.span): void => {
      const key = `${component?.name} ${span?.file.name} ${span?.start} ${message}`;
      if (!said.has(key)) listener({ kind, pass, component: component?.name, message: String(message), span });
      said.add(key);
    };
    return {
      applied: (message, span) => say("applied", message, span),
      missed: (message, span) => say("missed", message, span),
      within: about,
    };
  };
  return about();
}
