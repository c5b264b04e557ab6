import { fail } from "../../diagnostics/diagnostic.js";
import { assign, raise } from "../../ir/assignments.js";
import { HIGH, type Port } from "../../ir/atoms.js";
import { carriedTo } from "../../ir/attributes.js";
import { memoized } from "../../ir/collections.js";
import { type Control, enable, type If, seq, type While } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import { outlineOf } from "../../ir/outline.js";
import { Scope } from "../../ir/scope.js";
import { mapControl } from "../../ir/traverse.js";
import { hoistWithGroups } from "../hoisting.js";
import { definePass } from "../pass.js";
import { dropReplacedGroups } from "../replaced-groups.js";

/**
 * Gives each `with` group a cycle of its own, in which it stores the condition. It then never runs beside the body.
 * The group of an invoke must stay active all through the call, so it becomes continuous, if that is safe.
 *
 *     while lt.out with cond { a; }   =>   seq { cond0; while comb_reg.out { seq { a; cond0; } } }
 */
export const simplifyWithControl = definePass({
  name: "simplify-with-control",
  role: "lower",
  summary: "Replace with groups by groups that store the condition, or on an invoke by continuous assignments",
  component: (written, { facts, scope: { program } }) => {
    const component = hoistWithGroups(written, facts, (node) => node.kind === "invoke");
    const scope = new Scope(program, component);
    if (outlineOf(component.control).tests.every((node) => node.combGroup === undefined)) return component;
    const draft = new Draft(component);
    const tests = new Map<string, { store: Control; stored: Port }>();
    const replaced = new Set<string>();
    const testFor = ({ condition }: If | While, name: string): { store: Control; stored: Port } =>
      memoized(tests, `${name} ${condition.text}`, () => {
        const register = draft.addRegister("comb_reg");
        const capture =
          scope.width(condition) === 1 ? assign(register.in, condition) : assign(register.in, HIGH, condition);
        const group = draft.addStaticGroup(name, 1, [
          ...scope.group(name).assignments,
          capture,
          raise(register.writeEnable),
        ]);
        replaced.add(name);
        return { store: enable(group), stored: register.out };
      });
    const control = mapControl(component.control, (node) => {
      if ((node.kind !== "if" && node.kind !== "while") || node.combGroup === undefined) return node;
      if (component.latency !== undefined) {
        fail(`the static component ${component.name} cannot use a with group`, node.span, {
          help: "compute the condition with continuous assignments",
        });
      }
      const { store: shared, stored } = testFor(node, node.combGroup);
      const store = { ...shared, span: node.span };
      const plain = {
        ...node,
        attributes: carriedTo(node.kind === "while" ? "while" : "statement", node.attributes),
        condition: stored,
        combGroup: undefined,
      };
      return seq([store, plain.kind === "while" ? { ...plain, body: seq([plain.body, store]) } : plain]);
    });
    return dropReplacedGroups(draft.finish({ control }), replaced);
  },
});
