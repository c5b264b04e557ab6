import { groupsWithNamedHole, plainDone } from "../../analysis/activity.js";
import { dataInputs, responseTime } from "../../analysis/cell-behaviour.js";
import type { Facts } from "../../analysis/facts.js";
import { isObservable } from "../../analysis/observers.js";
import { restartsAtOnce } from "../../analysis/restart.js";
import { Volatility } from "../../analysis/volatility.js";
import { byTarget, forEachRead, isDoneAssignment, mapReads, raise, whenHigh } from "../../ir/assignments.js";
import { cellPort, HIGH, LOW, type Port } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { carriedTo } from "../../ir/attributes.js";
import { type Control, enable, isNothing, seq } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import { isAlways, isNever } from "../../ir/guards.js";
import type { Assignment, Component, Group } from "../../ir/program.js";
import { donePortFor } from "../../ir/scope.js";
import { mapControl } from "../../ir/traverse.js";
import { definePass } from "../pass.js";

/**
 * Splits a group that starts one cell and stores its result in another. Each half can then be timed, moved and shared
 * by itself, and the store is static even when the first cell's latency is unknown.
 *
 *     group g { div.go = !div.done ? 1'd1; r.write_en = div.done; ... }   =>   seq { beg_spl_g; end_spl_g; }
 */
export const group2seq = definePass({
  name: "group2seq",
  role: "optimize",
  summary: "Split a group that runs one cell and then another into two groups",
  component: (component, { facts }) => {
    const draft = new Draft(component);
    const replacements = new Map<string, Control[]>();
    for (const group of component.groups.values()) {
      const halves = split(component, group, facts);
      if (!halves || groupsWithNamedHole(component).has(group.name)) continue;
      // Each half drives only some of the ports, and the first cell no longer runs again: an observer could tell.
      if (isObservable(facts.effects(component).of(enable(group)), facts.observers.of(component))) continue;
      const attributes = carriedTo("group", group.attributes);
      const names = [`beg_spl_${group.name}`, `end_spl_${group.name}`];
      replacements.set(
        group.name,
        halves.map(({ body, done }, index) => enable(draft.addGroup(names[index], body, done, attributes))),
      );
      draft.removeGroup(group.name);
    }
    if (replacements.size === 0) return component;
    const control = mapControl(component.control, (node) => {
      const halves = node.kind === "enable" ? replacements.get(node.group) : undefined;
      return halves
        ? seq(
            halves.map((half) => ({ ...half, span: node.span })),
            carriedTo("seq", node.attributes),
          )
        : node;
    });
    return draft.finish({ control });
  },
});

interface Half {
  readonly body: readonly Assignment[];
  readonly done: Port;
}

function split(component: Component, group: Group, facts: Facts): [Half, Half] | undefined {
  const wiring = facts.wiring.of(component);
  const { scope } = wiring;
  const lastDone =
    group.kind === "dynamic" && !group.attributes.has(Attribute.early_done) ? plainDone(group) : undefined;
  const starts = lastDone ? group.assignments.filter(({ target }) => wiring.isGo(target)) : [];
  if (!lastDone || starts.length !== 2) return undefined;
  const [first, second] = starts[0].target.parent === lastDone.parent ? starts.toReversed() : starts;
  const [producer, consumer] = [first, second].map(({ target }) => ({
    cell: target.parent,
    prototype: scope.prototype(target.parent),
    go: scope.definition(target),
  }));
  if (!producer.go || !consumer.go || consumer.cell !== lastDone.parent || producer.cell === consumer.cell)
    return undefined;
  const doneName = donePortFor(producer.prototype, producer.go)?.name;
  if (
    !doneName ||
    donePortFor(consumer.prototype, consumer.go)?.name !== lastDone.name ||
    responseTime(consumer.prototype, consumer.go) !== 1
  )
    return undefined;
  const firstDone = cellPort(producer.cell, doneName);
  if (wiring.inputsBehind(firstDone).length > 0) return undefined;

  /** An assignment as it acts before the first cell is done, or in the cycle that it is. */
  const at = (isDone: boolean, each: Assignment): Assignment =>
    mapReads(each, (port) =>
      port.text === firstDone.text ? (isDone ? HIGH : LOW) : port.text === lastDone.text ? LOW : port,
    );
  const startsAt = (isDone: boolean, start: Assignment) => whenHigh(at(isDone, start));
  if (!isAlways(startsAt(false, first)) || !isNever(startsAt(false, second)) || !isAlways(startsAt(true, second)))
    return undefined;

  const body = group.assignments.filter((each) => !isDoneAssignment(each));
  const drivers = byTarget(body);
  /** The assignments to a cell and all that they need, with every port that those depend on. */
  const feeding = (cell: string): { assignments: Set<Assignment>; ports: Port[] } => {
    const assignments = new Set<Assignment>();
    const inputs = dataInputs(scope.prototype(cell)).map((name) => cellPort(cell, name));
    const follow = (port: Port, reach: (port: Port) => void): void => {
      for (const driver of drivers.get(port.text) ?? []) {
        assignments.add(driver);
        forEachRead(driver, reach);
      }
    };
    return { assignments, ports: wiring.upstream(inputs, follow).slice(inputs.length) };
  };
  const [early, late] = [feeding(producer.cell), feeding(consumer.cell)];
  if (!body.every((each) => early.assignments.has(each) || late.assignments.has(each))) return undefined;
  if (
    [...late.assignments].some(({ target }) => target.parent === producer.cell) ||
    [...early.assignments].some(({ target }) => target.parent === consumer.cell)
  )
    return undefined;
  const isTransient = (port: Port): boolean =>
    port.kind === "hole" ||
    (port.kind === "own"
      ? facts.volatility.ofInput(component, port) !== Volatility.Steady
      : facts.volatility.isTransient(wiring, port) &&
        (wiring.readersOf(port).length > 0 || (port.text !== firstDone.text && port.text !== lastDone.text)));
  if (late.ports.some(isTransient) || early.ports.some(isTransient)) return undefined;
  // With go still high in its done cycle, the first cell runs again; that must change nothing.
  if (!isNever(startsAt(true, first))) {
    const { prototype } = producer;
    const isRepeatable =
      prototype.kind === "primitive"
        ? prototype.entry?.isRepeatable
        : !isNothing(prototype.control) && !restartsAtOnce(prototype);
    const readsItself = early.ports.some((port) => port.parent === producer.cell && port.text !== firstDone.text);
    const changesAtDone = [...early.assignments].some((each) => each !== first && at(true, each) !== each);
    if (!isRepeatable || readsItself || changesAtDone) return undefined;
  }
  const half = (members: ReadonlySet<Assignment>, isDone: boolean, start: Assignment, done: Port): Half => ({
    body: body
      .filter((each) => members.has(each))
      .map((each) => (each === start ? raise(start.target, undefined, start.span) : at(isDone, each)))
      .filter(({ guard }) => !isNever(guard)),
    done,
  });
  return [half(early.assignments, false, first, firstDone), half(late.assignments, true, second, lastDone)];
}
