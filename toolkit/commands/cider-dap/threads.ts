/** One cycle of a run as an editor shows it: a thread for each arm of a `par`, each with a stack of calls. */
import { activeAssignments } from "../../../compiler/analysis/activity.js";
import type { DebugRun } from "../../simulation/debugger/debug-run.js";
import type { Move } from "../../simulation/debugger/debugger.js";
import { labelOf, type Occurrence, type Place, pathOf, placesWithin } from "../../simulation/debugger/places.js";
import type { Instance } from "../../simulation/interpreter/instance.js";

export const MAIN = "Main";

export interface Frame {
  readonly instance: Instance;
  /** Undefined in a cycle in which no statement of the instance runs. */
  readonly place?: Place;
}

/** The innermost frame comes first. */
export type Stack = readonly Frame[];

function isCallOf(cell: string, { instance: { scope }, place: { node, group } }: Occurrence): boolean {
  const go = scope.portOf(cell, "go")?.text;
  return (node ? activeAssignments(scope, node) : (group?.assignments ?? [])).some(({ target }) => target.text === go);
}

/** The innermost arm of a `par` that a stack is in, and the depth of its frame. */
function armOf(stack: Stack): { arm: Place; depth: number } | undefined {
  for (const [depth, { place }] of stack.entries())
    for (let arm = place; arm?.parent; arm = arm.parent) if (arm.parent.node?.kind === "par") return { arm, depth };
  return undefined;
}

/** The threads by their names, with `Main` first. */
export function threadsOf(run: DebugRun): Map<string, Stack> {
  const running = run.running();
  const callers = new Map<Instance, Stack>();
  for (const instance of run.instances) {
    const own = running.filter((each) => each.instance === instance);
    for (const [cell, child] of instance.children)
      callers.set(child, [own.find((each) => isCallOf(cell, each)) ?? { instance }, ...(callers.get(instance) ?? [])]);
  }
  const stacks: { name: string; stack: Stack }[] = [];
  for (const occurrence of running) {
    let stack: Stack = [occurrence, ...(callers.get(occurrence.instance) ?? [])];
    // Each arm has a parent, which waits at the par.
    for (let found = armOf(stack); found; found = armOf(stack)) {
      const { instance } = stack[found.depth];
      stacks.push({ name: `${instance.path}: ${pathOf(found.arm)}`, stack });
      stack = [{ instance, place: found.arm.parent }, ...stack.slice(found.depth + 1)];
    }
    stacks.push({ name: MAIN, stack });
  }
  const threads = new Map<string, Stack>([[MAIN, []]]);
  for (const { name, stack } of stacks.sort((a, b) => b.stack.length - a.stack.length)) {
    const [{ instance, place }, taken = []] = [stack[0], threads.get(name)];
    const isShown = taken.some((frame) => frame.instance === instance && (place?.node || frame.place === place));
    // A group may start several callees, or several groups through their holes.
    const other = place && !place.node ? `${instance.path}::${place.group?.name}` : instance.path;
    if (!isShown) threads.set(taken.length === 0 ? name : other, stack);
  }
  if (running.length === 0) threads.set(MAIN, [{ instance: run.instances[0] }]);
  return threads;
}

export function frameName({ instance, place }: Frame): string {
  if (!place) return instance.path;
  if (place.group) return `${instance.path}${labelOf(place).slice(place.component.name.length)}`;
  return `${instance.path}: ${place.node?.kind === "invoke" ? `invoke ${place.node.cell}` : place.node?.kind}`;
}

/** Runs until nothing in `place` runs in this instance, and something else does. */
function leaving(run: DebugRun, instance: Instance, place: Place): Move {
  const inside = placesWithin(place).flatMap(({ occurrences }) =>
    occurrences.filter((each) => each.instance === instance),
  );
  const hasLeft = (): boolean => !inside.some(({ when }) => run.values.isHigh(when)) && run.running().length > 0;
  return { until: () => hasLeft, heedsBreakpoints: true };
}

export const ONE_CYCLE: Move = { cycles: 1, heedsBreakpoints: true };

/** Over a group, an invoke, or a `par` that is under way. Any other statement leads into its children. */
export function stepOver(run: DebugRun, [{ instance, place }]: Stack): Move {
  const isOpening =
    place &&
    place.children.length > 0 &&
    place.occurrences.some((each) => each.instance === instance && run.values.isHigh(each.when));
  return !place || isOpening ? ONE_CYCLE : leaving(run, instance, place);
}

/** Out of the call, or in the entry point out of the arm, or else to the end. */
export function stepOut(run: DebugRun, stack: Stack): Move {
  const { instance, place } = stack[1] ?? { ...stack[0], place: armOf(stack)?.arm };
  return place ? leaving(run, instance, place) : { heedsBreakpoints: true };
}
