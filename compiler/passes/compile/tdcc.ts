import { doneReads, drivesOwnDone, loneGroup } from "../../analysis/activity.js";
import { barrierId } from "../../analysis/barriers.js";
import type { Facts } from "../../analysis/facts.js";
import { markInstantCalls } from "../../analysis/instant-calls.js";
import { requireControl } from "../../analysis/prerequisites.js";
import { Volatility } from "../../analysis/volatility.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { isDoneAssignment, onlyWhen, raise } from "../../ir/assignments.js";
import { type Atom, hole, type Port } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { withoutAttributes } from "../../ir/attributes.js";
import { memoized } from "../../ir/collections.js";
import { type Control, combGroupOf, EMPTY, enable, isNothing, isStatic } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import { fsmHole } from "../../ir/fsm.js";
import { withFsmWiredToInterface } from "../../ir/fsm-cells.js";
import { ALWAYS, not } from "../../ir/guards.js";
import { type Component, entryOf } from "../../ir/program.js";
import { withAssignments } from "../../ir/rewrite.js";
import type { Scope } from "../../ir/scope.js";
import { option } from "../options.js";
import { definePass, rewriteComponents } from "../pass.js";
import { dumpAsRecords, dumpAsText } from "./tdcc/dump.js";
import { buildFlowGraph, type Step, withRestingState } from "./tdcc/flow-graph.js";
import { removeNeedlessGaps } from "./tdcc/gaps.js";
import { StateBlock, withBlocks } from "./tdcc/state-block.js";
import { buildMachines } from "./tdcc/state-machine.js";

/**
 * Top-down compilation of control: builds a state machine for the component and one for each arm of a `par`. A test of
 * a steady condition takes no cycle, and a cycle is left idle only after a dynamic group or where a group would notice.
 *
 *     control { seq { a; b; } }   =>   a[go] = fsm.out == 1'd0 & go & !a[done] ? 1'd1; b[go] = ...; done = ...;
 */
export const tdcc = definePass({
  name: "tdcc",
  role: "lower",
  summary: "Turn the control program into state machines that drive the groups",
  options: {
    "dump-fsm": option.output("Print each state machine"),
    "dump-fsm-json": option.output("Write each machine's register and the group of each state, as JSON"),
    "early-transitions": option.flag("Start each statement in the done cycle of the one before, where that is safe"),
    "infer-fsms": option.flag("Build fsm blocks in place of state registers"),
    "one-hot-cutoff": option.count("Use one-hot encoding for machines of up to this many states", 0),
    "duplicate-cutoff": option.count(
      "Keep two copies of the state register of machines with more states than this",
      Number.POSITIVE_INFINITY,
    ),
  },
  fsmBlocks: withFsmWiredToInterface,
  program: (program, { facts, options }) => {
    const entry = entryOf(program);
    const encoding = { oneHotCutoff: options["one-hot-cutoff"], duplicateCutoff: options["duplicate-cutoff"] };
    const records: unknown[][] = [];
    const lowered = rewriteComponents(program, (written, scope) => {
      const component = markInstantCalls(facts.wiring.of(written));
      requireControl("tdcc", component, isSchedulable);
      const [go, done] = [scope.own("go"), scope.own("done")];
      const draft = new Draft(component);
      const selfTimed = switchOffAtDone(component, facts, draft);
      if (isNothing(component.control) && (!go || !done || drivesOwnDone(component)))
        return draft.finish({ control: EMPTY });
      if (!go)
        return fail(`${component.name} has a control program, but no @go port to start it`, component.span, {
          help: "remove nointerface, or declare the port",
        });
      const graph = buildFlowGraph(
        component,
        facts,
        options["early-transitions"] || component.attributes.has(Attribute.overlapped),
      );
      removeNeedlessGaps(graph);
      const readsInputs = inputReader(scope, facts);
      const [outermost] = graph.threads;
      // Callers know that a lone group's done may pass straight through (analysis/wiring.ts). A state keeps it low between calls.
      const lone = loneGroup(component);
      const isRegistered = (port: Port): boolean => facts.volatility.of(component, port) !== Volatility.Live;
      const buildsBlocks = options["infer-fsms"];
      const passesThrough =
        lone &&
        !buildsBlocks &&
        !hasFreeRunningCell(component, facts) &&
        readsInputs(outermost.entry.to) &&
        (written === entry || doneReads(lone).every(isRegistered));
      const machines = buildMachines(passesThrough ? withRestingState(outermost) : outermost, go, {
        draft,
        encoding,
        buildsBlocks,
        // Whoever runs the design holds go. A caller inside it must too, but a callee that it drops stands still.
        gate: written === entry ? ALWAYS : go,
        selfTimed: ({ group }) => selfTimed.has(group.name),
        readsInputs: passesThrough ? () => false : readsInputs,
      });
      const blocks = machines.flatMap(({ register }) => (register instanceof StateBlock ? register : []));
      const finished = buildsBlocks ? fsmHole(blocks[0].name, "done") : done;
      if (finished) draft.connect(raise(finished, machines[0].done));
      options["dump-fsm"]?.(dumpAsText(component.name, machines));
      if (options["dump-fsm-json"]) records.push(dumpAsRecords(component.name, machines));
      if (!buildsBlocks) return draft.finish({ control: EMPTY });
      const built = withBlocks(draft.finish({ control: enable(blocks[0]) }), blocks);
      return withoutAttributes(built, Attribute.rests_at_done);
    });
    options["dump-fsm-json"]?.(`${JSON.stringify(records.flat(), undefined, 2)}\n`);
    return lowered;
  },
});

function isSchedulable(node: Control): boolean {
  return (
    !isStatic(node) &&
    node.kind !== "invoke" &&
    node.kind !== "repeat" &&
    combGroupOf(node) === undefined &&
    barrierId(node) === undefined
  );
}

/** A group whose `done` depends on its own assignments cannot be switched off as a whole: those stay on, the rest go off. */
function switchOffAtDone(component: Component, facts: Facts, draft: Draft): Set<string> {
  const selfTimed = new Set<string>();
  for (const group of component.groups.values()) {
    if (group.kind !== "dynamic" || group.attributes.has(Attribute.early_done)) continue;
    const cone = facts.wiring.of(component).doneCone(group);
    if (cone.size === 0) continue;
    const isBusy = not(hole(group.name, "done"));
    draft.setGroup(
      withAssignments(
        group,
        group.assignments.map((each) => (cone.has(each) || isDoneAssignment(each) ? each : onlyWhen(each, isBusy))),
      ),
    );
    selfTimed.add(group.name);
  }
  return selfTimed;
}

/**
 * Tells whether a step's condition can depend on more than the component's own registers. Where a cell runs by itself
 * the answer is always yes, which gives that cell one more cycle to catch up before `done`.
 */
function inputReader({ component }: Scope, facts: Facts): (step: Step) => boolean {
  const wiring = facts.wiring.of(component);
  const isAlwaysLate = hasFreeRunningCell(component, facts);
  const known = new Map<string, boolean>();
  const readsInputs = (atom: Atom): boolean =>
    atom.kind !== "literal" &&
    memoized(known, atom.text, () =>
      wiring.someUpstream([atom], (port) => port.kind === "own" || wiring.isControlled(port)),
    );
  return (step) => {
    if (isAlwaysLate) return true;
    if (step.kind === "run") return doneReads(step.group).some(readsInputs);
    return step.kind === "test" && readsInputs(step.condition);
  };
}

function hasFreeRunningCell(component: Component, facts: Facts): boolean {
  const wiring = facts.wiring.of(component);
  return [...component.cells.keys()].some((name) => facts.volatility.isFreeRunning(wiring, name));
}
