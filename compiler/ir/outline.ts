import { derived } from "./collections.js";
import type { Block, Control, Empty, Enable, If, Invoke, Repeat, While } from "./control.js";
import { walkControl } from "./traverse.js";

/** The statements of a control program by kind, each list in program order. Most passes want only one kind. */
export interface Outline {
  readonly empties: readonly Empty[];
  readonly enables: readonly Enable[];
  readonly invokes: readonly Invoke[];
  readonly blocks: readonly Block[];
  readonly tests: readonly (If | While)[];
  readonly repeats: readonly Repeat[];
  /** The tests and invokes together: all that can read a port or have a `with` group. */
  readonly readers: readonly (If | While | Invoke)[];
}

export const outlineOf = derived((control: Control): Outline => {
  const outline: { [Kind in keyof Outline]: Outline[Kind][number][] } = {
    empties: [],
    enables: [],
    invokes: [],
    blocks: [],
    tests: [],
    repeats: [],
    readers: [],
  };
  walkControl(control, (node) => {
    switch (node.kind) {
      case "enable":
        return outline.enables.push(node);
      case "seq":
      case "par":
        return outline.blocks.push(node);
      case "empty":
        return outline.empties.push(node);
      case "repeat":
        return outline.repeats.push(node);
      case "invoke":
        outline.readers.push(node);
        return outline.invokes.push(node);
      default:
        outline.readers.push(node);
        return outline.tests.push(node);
    }
  });
  return outline;
});
