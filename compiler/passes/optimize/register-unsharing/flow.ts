/**
 * The control program as a flow graph for one register, with the arms of a `par` laid one after another. The graph has
 * only the statements that use the register and those in which their paths part, so its size is that of the uses.
 */
import { append } from "../../../ir/collections.js";
import { type Control, childrenOf, EMPTY } from "../../../ir/control.js";
import { type Recursion, recurse } from "../../../ir/traverse.js";

/** A statement where it stands in the control program. */
export interface Place {
  readonly statement: Control;
  /** Its number in program order. */
  readonly index: number;
  readonly depth: number;
  readonly parent?: Place;
  /** An ancestor, so chosen that any other is a logarithmic number of jumps away. */
  readonly jump?: Place;
  /** How many statements around it may run it again, and how many may pass it by. */
  readonly loops: number;
  readonly choices: number;
}

export interface Step {
  /** Its number in program order. */
  readonly index: number;
  readonly predecessors: Step[];
}

export interface Flow {
  /** The time between calls. It follows the last step, since registers keep their values. */
  readonly idle: Step;
  readonly steps: ReadonlyMap<Place, Step>;
  /** Whether two arms of a `par` have uses, and some arm of it a write. The order of the steps then says nothing. */
  readonly crossesThreads: boolean;
}

const TOP: Place = { statement: EMPTY, index: -1, depth: 0, loops: 0, choices: 0 };

function isLoop({ kind }: Control): boolean {
  return kind === "while" || kind === "repeat";
}

function maySkip(node: Control): boolean {
  return node.kind === "if" || node.kind === "while" || (node.kind === "repeat" && node.count === 0);
}

/** In program order. */
export function placesOf(control: Control): Place[] {
  const places: Place[] = [];
  const pending = [{ statement: control, parent: TOP }];
  for (let item = pending.pop(); item; item = pending.pop()) {
    const { statement, parent } = item;
    const { jump, depth } = parent;
    const far = jump?.jump && depth - jump.depth === jump.depth - jump.jump.depth ? jump.jump : parent;
    const [loops, choices] = [
      parent.loops + Number(isLoop(parent.statement)),
      parent.choices + Number(maySkip(parent.statement)),
    ];
    const place = { statement, index: places.length, depth: depth + 1, parent, jump: far, loops, choices };
    places.push(place);
    for (const child of childrenOf(statement).toReversed()) pending.push({ statement: child, parent: place });
  }
  return places;
}

/** The innermost place that holds both. In program order, that is the first around `later` that is not after `earlier`. */
function meetingPlace(earlier: Place, later: Place): Place {
  let place = later;
  while (place.index > earlier.index)
    place = place.jump && place.jump.index > earlier.index ? place.jump : (place.parent ?? TOP);
  return place;
}

/** `uses` are in program order. */
export function flowOf(uses: readonly Place[], writes: ReadonlySet<Place>): Flow {
  const meetings = uses.slice(1).map((place, index) => meetingPlace(uses[index], place));
  const kept = [...new Set([...uses, ...meetings])].sort((a, b) => a.index - b.index);
  const inner = new Map<Place, Place[]>();
  kept.slice(1).forEach((place, index) => void append(inner, meetingPlace(kept[index], place), place));
  const steps = new Map<Place, Step>();
  let [count, written, crossesThreads] = [0, 0, false];
  const add = (...predecessors: Step[]): Step => ({ index: count++, predecessors });

  /** Lays out `place`, within all the statements that were left out between it and `outer`. */
  function* nest(place: Place, outer: Place, before: Step): Recursion<Step> {
    const head = add(before);
    const end = yield lay(place, head);
    if (place.loops > outer.loops + Number(isLoop(outer.statement))) head.predecessors.push(end);
    return place.choices > outer.choices + Number(maySkip(outer.statement)) ? add(head, end) : end;
  }

  function* lay(place: Place, before: Step): Recursion<Step> {
    const { statement } = place;
    const [children, writtenBefore] = [inner.get(place) ?? [], written];
    const own = add(before);
    steps.set(place, own);
    if (writes.has(place)) written++;
    if (statement.kind === "if") {
      const ends: Step[] = [];
      for (const child of children) ends.push(yield nest(child, place, own));
      return add(ends[0] ?? own, ends[1] ?? own);
    }
    let last = own;
    for (const child of children) last = yield nest(child, place, last);
    crossesThreads ||= statement.kind === "par" && written > writtenBefore;
    if (isLoop(statement)) own.predecessors.push(last);
    return maySkip(statement) ? own : last;
  }

  const idle = add();
  idle.predecessors.push(recurse(nest(kept[0], TOP, idle)));
  return { idle, steps, crossesThreads };
}
