import { assign, raise } from "../../ir/assignments.js";
import { bitsFor, cellPort, literal } from "../../ir/atoms.js";
import { carriedTo } from "../../ir/attributes.js";
import { type Control, EMPTY, enable, isStatic, par, type Repeat, seq } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import { compare } from "../../ir/guards.js";
import { outlineOf } from "../../ir/outline.js";
import { mapControl } from "../../ir/traverse.js";
import { definePass } from "../pass.js";

/**
 * Turns a dynamic `repeat` into a loop over a counter, which counts beside the body and so adds no cycle to it.
 *
 *     repeat 5 { a; }   =>   seq { init_repeat; while more.out { par { a; incr_repeat; } } }
 */
export const compileRepeat = definePass({
  name: "compile-repeat",
  role: "lower",
  summary: "Turn dynamic repeat statements into while loops with a counter",
  component: (component) => {
    if (outlineOf(component.control).repeats.every(isStatic)) return component;
    const draft = new Draft(component);
    const control = mapControl(component.control, (node) =>
      node.kind === "repeat" && !isStatic(node) ? countedLoop(draft, node) : node,
    );
    return draft.finish({ control });
  },
});

function countedLoop(draft: Draft, { count, body, attributes, span }: Repeat): Control {
  if (count <= 1) return count === 0 ? EMPTY : body;
  const width = bitsFor(count);
  const index = draft.addRegister("idx", width);
  const adder = draft.addLibraryCell("adder", "add", width);
  const more = draft.nameGuard("more", compare("!=", index.out, literal(width, count)));
  draft.connect(assign(cellPort(adder, "left"), index.out));
  draft.connect(assign(cellPort(adder, "right"), literal(width, 1)));
  const clear = draft.addStaticGroup("init_repeat", 1, [assign(index.in, literal(width, 0)), raise(index.writeEnable)]);
  const step = draft.addStaticGroup("incr_repeat", 1, [
    assign(index.in, cellPort(adder, "out")),
    raise(index.writeEnable),
  ]);
  const loop: Control = {
    kind: "while",
    condition: more,
    body: par([body, enable(step)]),
    attributes: carriedTo("while", attributes),
    span,
  };
  return seq([enable(clear), loop]);
}
