/** Works out how long a dynamic group takes, by playing out its go and done signals. */

import { forEachRead, whenHigh } from "../ir/assignments.js";
import { cellPort, type Port } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { ALWAYS, anyOf, type Guard, isAlways, isNever, mapGuardLeaves, NEVER } from "../ir/guards.js";
import type { Group, PortDefinition, Prototype } from "../ir/program.js";
import { interfacePort, portsWith, type Scope } from "../ir/scope.js";
import { plainDone } from "./activity.js";
import { doneAssignments } from "./holes.js";

export interface GroupTiming {
  readonly latency: number;
  /** For each done port that the group reads, by its text, the cycles before the group's end in which it is high. */
  readonly dones: ReadonlyMap<string, readonly number[]>;
  /** Whether some cell of several cycles is started again while it signals done, or is left half way. */
  readonly isRagged: boolean;
}

/** The cycles that a cell takes from `go` to `done`, if they are known. */
export type ResponseTime = (cell: string, prototype: Prototype, go: PortDefinition) => number | undefined;

/** A handshake that goes on changing for this many steps is not going to end. */
const MOST_STEPS = 200;

interface Handshake {
  readonly done: string;
  readonly go: Guard;
  readonly response: number;
  readonly highAt: number[];
  /** The cycles in a row that `go` has been high. */
  held: number;
}

function highWhen(group: Group, port: string): Guard {
  return anyOf(group.assignments.filter(({ target }) => target.text === port).map(whenHigh));
}

function findHandshakes(scope: Scope, group: Group, responseOf: ResponseTime): Map<string, Handshake> | undefined {
  const dones = new Map<string, Port>();
  for (const each of group.assignments)
    forEachRead(
      each,
      (port) => port.kind === "cell" && scope.hasAttribute(port, Attribute.done) && dones.set(port.text, port),
    );
  const handshakes = new Map<string, Handshake>();
  for (const [done, port] of dones) {
    const prototype = scope.prototype(port.parent);
    const number = scope.definition(port)?.attributes.get(Attribute.done);
    const go = portsWith(prototype, Attribute.go).find((each) => each.attributes.get(Attribute.go) === number);
    const response = go && responseOf(port.parent, prototype, go);
    if (!go || !response) return undefined;
    handshakes.set(done, {
      done,
      go: highWhen(group, cellPort(port.parent, go.name).text),
      response,
      highAt: [],
      held: 0,
    });
  }
  return handshakes;
}

/** Nearly every group holds one go high and waits for its done, which takes no playing out. */
function timeSimpleCall(scope: Scope, group: Group, responseOf: ResponseTime): GroupTiming | undefined {
  const done = plainDone(group);
  const prototype = done?.kind === "cell" ? scope.findPrototype(done.parent) : undefined;
  const go = prototype && interfacePort(prototype, "go");
  if (
    !done ||
    !go ||
    prototype.ports.get(done.name)?.attributes.get(Attribute.done) !== go.attributes.get(Attribute.go)
  )
    return undefined;
  let starts = 0;
  for (let index = 0; index < group.assignments.length; index++) {
    const { target, source, guard } = group.assignments[index];
    if (
      guard.kind !== "literal" ||
      (source.kind === "cell" && target.kind !== "hole" && scope.hasAttribute(source, Attribute.done))
    )
      return undefined;
    if (target.name === go.name && target.parent === done.parent) starts += isAlways(source) && isAlways(guard) ? 1 : 2;
  }
  const latency = starts === 1 ? responseOf(done.parent, prototype, go) : undefined;
  return latency ? { latency, dones: new Map([[done.text, []]]), isRagged: false } : undefined;
}

/** Undefined if the group's timing depends on data, or on a cell of unknown latency. */
export function timeGroup(scope: Scope, group: Group, responseOf: ResponseTime): GroupTiming | undefined {
  const simple = timeSimpleCall(scope, group, responseOf);
  if (simple) return simple;
  const handshakes = findHandshakes(scope, group, responseOf);
  if (!handshakes) return undefined;
  const finished = anyOf(doneAssignments(group).map(whenHigh));
  const isDone = ({ held, response }: Handshake): boolean => held > 0 && held % response === 0;
  const evaluate = (guard: Guard): boolean | undefined => {
    const value = mapGuardLeaves(guard, (leaf) => {
      const handshake = leaf.kind === "cell" ? handshakes.get(leaf.text) : undefined;
      return handshake ? (isDone(handshake) ? ALWAYS : NEVER) : leaf;
    });
    return isAlways(value) || (isNever(value) ? false : undefined);
  };
  const all = [...handshakes.values()];
  let isRagged = false;
  for (let cycle = 0, steps = 0; steps < MOST_STEPS; steps++) {
    const isFinished = evaluate(finished);
    if (isFinished === undefined || (isFinished && cycle === 0)) return undefined;
    if (isFinished) {
      isRagged ||= all.some((each) => each.held % each.response !== 0 || (each.held === 0 && each.highAt.length === 0));
      return { latency: cycle, dones: new Map(all.map(({ done, highAt }) => [done, highAt])), isRagged };
    }
    const goes = all.map(({ go }) => evaluate(go));
    if (goes.includes(undefined)) return undefined;
    // Nothing changes until the next done, so skip to it.
    const waits = all.map((each, index) =>
      isDone(each) ? 1 : goes[index] ? each.response - (each.held % each.response) : Number.POSITIVE_INFINITY,
    );
    const stride = Math.min(...waits);
    if (!Number.isFinite(stride)) return undefined;
    for (const [index, each] of all.entries()) {
      if (isDone(each)) each.highAt.push(cycle);
      isRagged ||= each.response > 1 && each.held > 0 && isDone(each) === goes[index];
      each.held = goes[index] ? each.held + stride : 0;
    }
    cycle += stride;
  }
  return undefined;
}
