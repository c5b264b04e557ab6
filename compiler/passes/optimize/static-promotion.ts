import { drivesOwnDone } from "../../analysis/activity.js";
import { calledWithoutHandshake, mixedRefTypes } from "../../analysis/callers.js";
import { countOf } from "../../diagnostics/count-of.js";
import { Attribute } from "../../ir/attribute-table.js";
import { withAttribute, withoutAttributes } from "../../ir/attributes.js";
import { mapValues } from "../../ir/collections.js";
import { type Control, childrenOf, isNothing } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import { entryOf } from "../../ir/program.js";
import { update } from "../../ir/rewrite.js";
import { declaredLatency, portsWith } from "../../ir/scope.js";
import { option } from "../options.js";
import { definePass, rewriteComponents } from "../pass.js";
import { dropReplacedGroups } from "../replaced-groups.js";
import { LeafTimer } from "./static-promotion/leaves.js";
import { Promoter } from "./static-promotion/promoter.js";
import { PromotionRemarks } from "./static-promotion/remarks.js";

/**
 * Makes static what provably takes a fixed time, which saves the idle cycle of each `done`, and then runs independent
 * statements of a `seq` side by side. A component that becomes all static is declared so, and its callers follow.
 *
 *     seq { load_a; load_b; sum; }   =>   static<2> par { static<2> seq { load_b; sum; } load_a; }
 */
export const staticPromotion = definePass({
  name: "static-promotion",
  role: "optimize",
  summary: "Make @promotable groups and statements static, and compact their schedule",
  options: {
    threshold: option.count("The fewest groups worth making one static statement", 1),
    "cycle-limit": option.count("The most cycles in a promoted statement", 2 ** 25),
    "if-diff-limit": option.count("The most cycles that a promoted if may waste in its shorter branch", 1),
    compaction: option.flag("Run independent statements of a seq side by side", true),
  },
  program: (program, { facts, options, remarks }) => {
    const settings = {
      threshold: options.threshold,
      cycleLimit: options["cycle-limit"],
      ifDiffLimit: options["if-diff-limit"],
      isCompacting: options.compaction,
    };
    const entry = entryOf(program);
    const mixedTypes = mixedRefTypes(program);
    const mustStayDynamic = new Set([entry.name, ...calledWithoutHandshake(program), ...mixedTypes]);
    return rewriteComponents(program, (component, scope) => {
      if (isNothing(component.control) || declaredLatency(component) !== undefined) return component;
      const draft = new Draft(component);
      const effects = facts.effects(component);
      const isWatchedByCaller = component !== entry && facts.observers.isOpen(component);
      const said = remarks?.within(component);
      const promoter = new Promoter(
        {
          scope,
          draft,
          effects,
          timer: new LeafTimer(scope, effects, mixedTypes),
          exposure: facts.observers.of(component),
          tail: isWatchedByCaller ? tailOf(component.control) : new Set(),
          remarks: said && new PromotionRemarks(said, scope, facts),
          isSteady: ({ condition }) => facts.volatility.isSteady(component, condition),
        },
        settings,
      );
      const { control, isAllStatic } = promoter.promote(component.control);
      const ports = mapValues(component.ports, (port) => withoutAttributes(port, Attribute.promotable));
      // A schedule that was tried and not used leaves groups behind, which go again here.
      const isUnchanged = control === component.control;
      const promoted = isUnchanged
        ? update(component, { ports })
        : dropReplacedGroups(draft.finish({ control, ports }), promoter.replaced);
      const wiring = facts.wiring.of(component);
      // A cell that runs by itself would lose the cycles in which it catches up between calls.
      const isSelfContained = (): boolean =>
        !drivesOwnDone(component) &&
        ![...component.cells.keys()].some((cell) => facts.volatility.isFreeRunning(wiring, cell));
      const canBeStatic =
        isAllStatic &&
        !mustStayDynamic.has(component.name) &&
        portsWith(component, Attribute.go).length === 1 &&
        isSelfContained();
      if (canBeStatic && control.latency) {
        said?.applied(`promoted: the component \`${component.name}\` takes ${countOf(control.latency, "cycle")}`);
        return withAttribute({ ...promoted, latency: control.latency }, Attribute.promoted);
      }
      if (said && isAllStatic && control.latency && component !== entry) {
        const reason = mustStayDynamic.has(component.name)
          ? "a caller does not simply wait for its done, or passes it as a ref cell of another type"
          : "it has a handshake of its own making, or a cell that runs by itself";
        said.missed(`not promoted: ${reason}, so the component \`${component.name}\` stays dynamic`);
      }
      return promoted;
    });
  },
});

/** The statements that can be the last to run. */
function tailOf(control: Control): Set<Control> {
  const tail = new Set([control]);
  for (const node of tail) {
    const children = childrenOf(node).filter((child) => !isNothing(child));
    for (const child of node.kind === "seq" ? children.slice(-1) : children) tail.add(child);
  }
  return tail;
}
