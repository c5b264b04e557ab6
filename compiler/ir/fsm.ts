/** What is known of `fsm` blocks as they are written. Most code meets them as cells instead: see fsm-cells.ts. */
import type { Port } from "./atoms.js";
import { Attribute } from "./attribute-table.js";
import { unlessSame } from "./collections.js";
import { unwrapped } from "./control.js";
import { ALWAYS, type Guard } from "./guards.js";
import type { Component, Fsm, FsmRule, FsmState, Program } from "./program.js";

/** `state` is accepted because Calyx accepts it. The machine does not drive it. */
export const FSM_HOLES = ["start", "done", "state"] as const;
export type FsmHole = (typeof FSM_HOLES)[number];

export function fsmHole(fsm: string, name: FsmHole): Port {
  return { kind: "hole", parent: fsm, name, text: `${fsm}[${name}]` };
}

export function hasFsms(program: Program): boolean {
  for (const { fsms } of program.components.values()) if (fsms?.size) return true;
  return false;
}

/** A state's rules in the order in which they are tried. The last always holds. */
export function rulesOf({ next, span }: FsmState): readonly FsmRule[] {
  return typeof next === "number" ? [{ guard: ALWAYS, to: next, span }] : next;
}

/** Replaces each state. Returns `fsm` if none changed. */
export function mapStates(fsm: Fsm, replace: (state: FsmState, number: number) => FsmState): Fsm {
  const states = unlessSame(fsm.states, fsm.states.map(replace));
  return states === fsm.states ? fsm : { ...fsm, states };
}

/** Replaces the guard of each rule but a state's last. Returns `fsm` if none changed. */
export function mapRuleGuards(fsm: Fsm, replace: (guard: Guard, state: number, rule: number) => Guard): Fsm {
  return mapStates(fsm, (state, number) => {
    const { next } = state;
    if (typeof next === "number") return state;
    const rules = next.map((rule, index) => {
      const guard = index === next.length - 1 ? rule.guard : replace(rule.guard, number, index);
      return guard === rule.guard ? rule : { ...rule, guard };
    });
    return unlessSame(next, rules) === next ? state : { ...state, next: rules };
  });
}

/** The machine whose `start` and `done` are the component's own `go` and `done`, because its enable is all the control. */
export function wholeControlFsm({ control, fsms, attributes }: Component): Fsm | undefined {
  const body = fsms && !attributes.has(Attribute.rests_at_done) ? unwrapped(control) : undefined;
  const fsm = body?.kind === "enable" ? fsms?.get(body.group) : undefined;
  return fsm?.attributes.has(Attribute.early_done) ? undefined : fsm;
}
