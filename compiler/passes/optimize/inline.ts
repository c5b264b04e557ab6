import { outermostComponents } from "../../analysis/callers.js";
import { Facts } from "../../analysis/facts.js";
import { countOf } from "../../diagnostics/count-of.js";
import { warning } from "../../diagnostics/diagnostic.js";
import { Attribute } from "../../ir/attribute-table.js";
import { withAttribute } from "../../ir/attributes.js";
import { lookUp } from "../../ir/collections.js";
import { type Control, isStatic } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import { withComponentsUnder } from "../../ir/hierarchy.js";
import { rewritePorts } from "../../ir/rewrite.js";
import { Scope } from "../../ir/scope.js";
import { mapControl } from "../../ir/traverse.js";
import { LIMITS } from "../../limits.js";
import { callGroupsToInvokes } from "../call-groups.js";
import { hoistWithGroups } from "../hoisting.js";
import { option } from "../options.js";
import { definePass, rewriteComponents } from "../pass.js";
import { Expansion } from "./inline/expansion.js";
import { InstanceUses, planInlining } from "./inline/feasibility.js";
import { copiedSize } from "./inline/size.js";

/**
 * Replaces an instance by the contents of its component, and each invoke of it by the component's control, with the
 * arguments and `ref` cells put in. An instance that cannot be replaced safely stays as it is. A component goes
 * when its last instance does.
 *
 *     invoke f[r = acc](in = x.out)();   =>   f_step;   with   group f_step { acc.in = x.out; ... }
 */
export const inline = definePass({
  name: "inline",
  role: "optimize",
  summary: "Replace @inline instances by the contents of their components",
  options: {
    always: option.flag("Inline every instance, marked or not"),
    "new-fsms": option.flag("Give each inlined control program a state machine of its own"),
  },
  program: (program, { options, report, remarks }) => {
    let facts: Facts | undefined;
    // One budget for the program, since each level of a hierarchy can double the one below.
    let size = 0;
    const inlined = rewriteComponents(program, (original, { program: current }) => {
      const isWanted = (name: string): boolean => {
        const cell = original.cells.get(name);
        return (
          cell !== undefined &&
          current.components.has(cell.prototype) &&
          (options.always || cell.attributes.has(Attribute.inline))
        );
      };
      const wanted = [...original.cells.values()].filter(({ name }) => isWanted(name));
      if (wanted.length === 0) return original;
      facts ??= new Facts(current);
      const called = callGroupsToInvokes(facts.wiring.of(original), isWanted);
      const component = hoistWithGroups(called, facts, (node) => node.kind === "invoke" && isWanted(node.cell));
      const scope = new Scope(current, component);
      const [uses, draft] = [new InstanceUses(component), new Draft(component)];
      const expansions = new Map<string, Expansion>();
      const said = remarks?.within(original);
      for (const cell of wanted) {
        const whyNot =
          said && ((reason: string) => void said.missed(`not inlined: \`${cell.name}\` ${reason}`, cell.span));
        const plan = planInlining(
          scope,
          cell,
          uses,
          facts.wiring.of(lookUp(current.components, cell.prototype)),
          whyNot,
        );
        if (!plan) continue;
        const grown = size + copiedSize(plan.callee, plan.sites.length);
        if (grown > LIMITS.unrolledSize) {
          const cause = `the program would grow by more than ${LIMITS.unrolledSize} lines`;
          report(warning(`${cell.name} is not inlined: ${cause}`, cell.span));
          whyNot?.(`is too large: ${cause}`);
          continue;
        }
        size = grown;
        said?.applied(
          `inlined: \`${cell.name}\`, an instance of \`${cell.prototype}\`, at ${countOf(plan.sites.length, "call")}`,
          cell.span,
        );
        expansions.set(cell.name, new Expansion(scope, draft, plan));
      }
      if (expansions.size === 0) return original;
      const control = mapControl(component.control, (node) => {
        const body = node.kind === "invoke" ? expansions.get(node.cell)?.bodyFor(node) : undefined;
        return body
          ? options["new-fsms"] || node.attributes.has(Attribute.new_fsm)
            ? withOwnMachine(body)
            : body
          : node;
      });
      // An argument can name another inlined instance, so the ports go last. That makes wires, which the draft must get.
      const rewired = rewritePorts(
        draft.finish({ control }),
        (port) => expansions.get(port.parent)?.outerPort(port) ?? port,
      );
      return { ...rewired, cells: draft.finish().cells };
    });
    // A component that never had an instance stays, since it may be wanted for its Verilog.
    return inlined === program ? program : withComponentsUnder(inlined, outermostComponents(program));
  },
});

function withOwnMachine(body: Control): Control {
  return isStatic(body) ? body : withAttribute(body, Attribute.new_fsm);
}
