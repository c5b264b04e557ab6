/** Ways through a control program. None uses the call stack, since control can nest thousands of levels deep. */
import { type Control, childrenOf, withEquivalentChildren } from "./control.js";

/** Visits parents before children, in program order. Returning false from `visit` skips a statement's children. */
export function walkControl(root: Control, visit: (node: Control) => unknown): void {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false || node.kind === "enable") continue;
    const children = childrenOf(node);
    for (let index = children.length - 1; index >= 0; index--) pending.push(children[index]);
  }
}

export function findControl(root: Control, matches: (node: Control) => boolean): Control | undefined {
  let found: Control | undefined;
  walkControl(root, (node) => {
    if (!found && matches(node)) found = node;
    return !found;
  });
  return found;
}

/** Computes a value for each statement from its children's. A statement that `descend` refuses counts as a leaf. */
export function foldControl<R>(
  root: Control,
  combine: (node: Control, results: R[]) => R,
  descend: (node: Control) => boolean = () => true,
): R {
  const frames: { node: Control; children: readonly Control[]; results: R[] }[] = [];
  let next = root;
  for (;;) {
    const children = next.kind === "enable" || !descend(next) ? undefined : childrenOf(next);
    if (children?.length) {
      frames.push({ node: next, children, results: [] });
      next = children[0];
      continue;
    }
    let result = combine(next, []);
    for (;;) {
      if (frames.length === 0) return result;
      const frame = frames[frames.length - 1];
      if (frame.results.push(result) < frame.children.length) {
        next = frame.children[frame.results.length];
        break;
      }
      frames.pop();
      result = combine(frame.node, frame.results);
    }
  }
}

/** Rewrites children before parents into statements that mean the same, sharing all that `rewrite` leaves alone. */
export function mapControl(
  root: Control,
  rewrite: (node: Control) => Control,
  descend?: (node: Control) => boolean,
): Control {
  return foldControl<Control>(
    root,
    (node, children) => rewrite(children.length === 0 ? node : withEquivalentChildren(node, children)),
    descend,
  );
}

/** A recursive function written as a generator: `yield f(x)` stands for the call `f(x)`. */
export type Recursion<R> = Generator<Recursion<R>, R, R>;

/** Runs a recursion on the heap. */
export function recurse<R>(root: Recursion<R>): R {
  const frames = [root];
  let value: R | undefined;
  while (frames.length > 0) {
    const step = frames[frames.length - 1].next(value as R);
    if (step.done) {
      frames.pop();
      value = step.value;
    } else {
      frames.push(step.value);
    }
  }
  return value as R;
}
