import { assign, raise } from "../../../ir/assignments.js";
import { bitsFor, literal } from "../../../ir/atoms.js";
import { append } from "../../../ir/collections.js";
import type { Draft, Register } from "../../../ir/draft.js";
import { ALWAYS, anyOf, compare, type Guard } from "../../../ir/guards.js";

export interface Encoding {
  readonly oneHotCutoff: number;
  readonly duplicateCutoff: number;
}

export interface Transition {
  readonly to: number;
  readonly when: Guard;
}

/** The flip-flops of one state machine, which resets to state 0 and stays put when no transition holds. */
export class StateRegister {
  /** Each copy is one register, or in a one-hot machine one for each state. */
  private readonly copies: readonly (readonly Register[])[];
  private readonly isOneHot: boolean;
  private readonly width: number;

  constructor(
    private readonly draft: Draft,
    private readonly states: number,
    encoding: Encoding,
  ) {
    this.isOneHot = states <= encoding.oneHotCutoff;
    this.width = bitsFor(states - 1);
    const build = (): Register[] =>
      this.isOneHot
        ? Array.from({ length: states }, (_, state) => draft.addFlag("fsm", state === 0))
        : [draft.addRegister("fsm", this.width)];
    this.copies = states === 1 ? [] : Array.from({ length: states > encoding.duplicateCutoff ? 2 : 1 }, build);
  }

  /** The name of the register, or of the first of them; none for a machine with one state. */
  get name(): string | undefined {
    return this.copies[0]?.[0].out.parent;
  }

  /** Copies halve the fan-out: each answers for half of the states. */
  isIn(state: number): Guard {
    if (this.states === 1) return ALWAYS;
    const copy = this.copies[Math.floor((state * this.copies.length) / this.states)];
    return this.isOneHot ? copy[state].out : compare("==", copy[0].out, literal(this.width, state));
  }

  /** At most one transition may hold in a cycle. */
  drive(transitions: readonly Transition[]): void {
    if (this.states === 1) return;
    const { draft } = this;
    const arrivals = new Map<number, Guard[]>();
    for (const { to, when } of transitions) append(arrivals, to, when);
    const moves = draft.nameGuard(`${this.name}_moves`, anyOf(transitions.map(({ when }) => when)));
    for (const copy of this.copies) {
      for (const [state, guards] of [...arrivals].sort(([a], [b]) => a - b)) {
        if (this.isOneHot) draft.connect(raise(copy[state].in, anyOf(guards)));
        else if (state !== 0) draft.connect(assign(copy[0].in, literal(this.width, state), anyOf(guards)));
      }
      for (const register of copy) draft.connect(assign(register.writeEnable, moves));
    }
  }
}
