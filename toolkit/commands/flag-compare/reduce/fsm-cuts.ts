import { literal, type Port } from "../../../../compiler/ir/atoms.js";
import { NO_ATTRIBUTES } from "../../../../compiler/ir/attributes.js";
import { EMPTY } from "../../../../compiler/ir/control.js";
import { mapStates, rulesOf } from "../../../../compiler/ir/fsm.js";
import type { Fsm, FsmRule, FsmState } from "../../../../compiler/ir/program.js";
import { rewriteAssignments, rewriteControl, rewriteFsms, rewriteReads } from "../../../../compiler/ir/rewrite.js";
import { type Cut, componentCut, type Take } from "./cut.js";

/** What waited for a machine that has gone finds it done. */
export const dropMachines: Cut = componentCut("machines", (component, take) => {
  const dropped = new Set([...(component.fsms?.keys() ?? [])].filter(take));
  const isGone = (port: Port): boolean => port.kind === "hole" && dropped.has(port.parent);
  const rest = rewriteFsms(component, (fsm) => (dropped.has(fsm.name) ? undefined : fsm));
  const controlled = rewriteControl(rest, (node) => (node.kind === "enable" && dropped.has(node.group) ? EMPTY : node));
  const wired = rewriteAssignments(controlled, (list) => list.filter(({ target }) => !isGone(target)));
  return rewriteReads(wired, (port) => (isGone(port) ? literal(1, 1) : port));
});

function fsmCut(name: string, cut: (fsm: Fsm, take: Take) => Fsm): Cut {
  return componentCut(name, (component, take) => rewriteFsms(component, (fsm) => cut(fsm, take)));
}

function withRules(state: FsmState, rules: readonly FsmRule[]): FsmState {
  return { ...state, next: rules.length === 1 ? rules[0].to : rules };
}

/** A way into a state that has gone leads on to where that state led, or else to state 0, which always stays. */
function withoutStates(fsm: Fsm, take: Take): Fsm {
  const { states } = fsm;
  const kept = states.map((_, number) => number).filter((number) => number === 0 || !take());
  const numbers = new Map(kept.map((number, index) => [number, index]));
  const renumbered = (target: number): number => {
    const passed = new Set<number>();
    let state = target;
    while (!numbers.has(state)) {
      passed.add(state);
      state = rulesOf(states[state]).find(({ to }) => !passed.has(to))?.to ?? 0;
    }
    return numbers.get(state) ?? 0;
  };
  const moved = (state: FsmState): FsmState =>
    withRules(
      state,
      rulesOf(state).map((rule) => ({ ...rule, to: renumbered(rule.to) })),
    );
  return { ...fsm, states: kept.map((number) => moved(states[number])) };
}

export const FSM_CUTS: readonly Cut[] = [
  fsmCut("states", withoutStates),
  fsmCut("rules", (fsm, take) =>
    mapStates(fsm, (state) =>
      withRules(
        state,
        rulesOf(state).filter((_, index, all) => index === all.length - 1 || !take()),
      ),
    ),
  ),
  fsmCut("rules", (fsm, take) =>
    mapStates(fsm, (state) => {
      const [certain] = rulesOf(state).slice(0, -1).filter(take);
      return certain ? { ...state, next: certain.to } : state;
    }),
  ),
  fsmCut("attributes", (fsm, take) =>
    fsm.attributes.size > 0 && take() ? { ...fsm, attributes: NO_ATTRIBUTES } : fsm,
  ),
];
