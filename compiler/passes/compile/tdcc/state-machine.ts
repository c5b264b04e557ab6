/** Builds the logic of a flow graph's threads, as continuous assignments that drive the groups' `go` holes. */
import { raise } from "../../../ir/assignments.js";
import { hole } from "../../../ir/atoms.js";
import { memoized } from "../../../ir/collections.js";
import type { Draft, Wire } from "../../../ir/draft.js";
import { ALWAYS, allOf, and, anyOf, type Guard, isNever, NEVER, not, or } from "../../../ir/guards.js";
import type { Edge, Fork, Run, Step, Thread } from "./flow-graph.js";
import { type Arrival, arrivalAlong, findVisits, isOneCycle, leavesOnInputs, type Visit } from "./reachability.js";
import { type Link, StateBlock } from "./state-block.js";
import { type Encoding, StateRegister, type Transition } from "./state-register.js";

export interface MachineSettings {
  readonly draft: Draft;
  readonly encoding: Encoding;
  /** Whether each machine is an `fsm` block, and not a register. */
  readonly buildsBlocks: boolean;
  /** Holds every machine still while it is low. */
  readonly gate: Guard;
  /** Whether a group switches its own assignments off at `done`, and so needs `go` held in that cycle. */
  readonly selfTimed: (run: Run) => boolean;
  /** Whether the condition that a step waits for or tests depends on the component's inputs or on active groups. */
  readonly readsInputs: (step: Step) => boolean;
}

export class StateMachine {
  readonly visits: ReadonlyMap<Step, Visit>;
  readonly states = new Map<Step, number>();
  readonly register: StateRegister | StateBlock;
  readonly transitions: (Transition & { readonly from: Step })[] = [];
  /** The ways from one step to another within a cycle. */
  readonly handovers: { readonly wire: string; readonly when: Guard }[] = [];
  private readonly links: Link[] = [];
  private readonly wires = { now: new Map<Step, Wire>(), ahead: new Map<Step, Wire>() };
  /** The ways to the end that the caller can be told of at once. */
  private readonly promptEndings: Guard[] = [];
  private readonly endings: Guard[] = [];

  /** `start` is high while the thread may run. Every thread but the component's own has a `join`. */
  constructor(
    private readonly thread: Thread,
    private start: Guard,
    private readonly join: Join | undefined,
    private readonly settings: MachineSettings,
  ) {
    this.visits = findVisits(thread, settings.readsInputs);
    for (const [step, { arrivals }] of this.visits)
      if (step !== thread.end && arrivals.has("later")) this.states.set(step, this.states.size);
    // A thread with nothing to do still needs a state to start from.
    const first = Math.max(this.states.size, 1);
    const endsOnlyPromptly = [...this.visits.keys()].every((step) =>
      step.exits.every(({ to }) => to !== thread.end || this.endsPromptly(step)),
    );
    const hasEndState = thread.entry.to === thread.end || !endsOnlyPromptly;
    if (hasEndState) this.states.set(thread.end, first);
    const { draft, encoding, buildsBlocks } = settings;
    const count = hasEndState ? first + 1 : first;
    this.register = buildsBlocks ? new StateBlock(draft, count) : new StateRegister(draft, count, encoding);
    if (!(this.register instanceof StateBlock)) return;
    this.start = this.register.start;
    // The component's own block becomes its control program, which joins its start to go.
    if (join) draft.connect(raise(this.register.start, start));
  }

  /**
   * Whether the component can raise `done` in the very cycle that `step` leads to the end. Callers lower `go` and the
   * inputs when they see `done`, so it must follow from the component's own registers alone.
   */
  private endsPromptly(step: Step): boolean {
    if (this.join || step.kind === "fork" || this.settings.buildsBlocks) return false;
    const { gate, readsInputs } = this.settings;
    if (step.kind === "run") return !step.isEarlyDone && !readsInputs(step);
    return gate === ALWAYS && !leavesOnInputs(this.thread, step, this.visits.get(step) as Visit, readsInputs);
  }

  private isIn(step: Step): Guard {
    const state = this.states.get(step);
    return state === undefined ? NEVER : this.register.isIn(state);
  }

  private isHeld(step: Step): Guard {
    return and(this.isIn(step), step === this.thread.entry.to ? this.start : this.settings.gate);
  }

  private wire(step: Step, arrival: "now" | "ahead"): Wire {
    const name = step.kind === "run" ? `${step.group.name}_start` : `${step.kind}_${arrival}`;
    return memoized(this.wires[arrival], step, () => this.settings.draft.addWire(name));
  }

  private isEntered(step: Step, arrival: "now" | "ahead"): Guard {
    return this.visits.get(step)?.arrivals.has(arrival) ? this.wire(step, arrival).out : NEVER;
  }

  private isActive(step: Step): Guard {
    return or(this.isHeld(step), this.isEntered(step, "now"));
  }

  private goTo(from: Step, to: number, when: Guard): void {
    if (!isNever(when)) this.transitions.push({ from, to, when });
  }

  private arrive(from: Step, to: Step, arrival: Arrival, when: Guard): void {
    if (isNever(when)) return;
    if (to.kind === "end" && this.endsPromptly(from)) {
      this.promptEndings.push(when);
      this.goTo(from, 0, when);
    } else if (to.kind === "end" && this.join) {
      this.endings.push(when);
      this.links.push({ from, to, when });
    } else if (arrival === "later" || to.kind === "end") {
      this.goTo(from, this.states.get(to) ?? 0, when);
    } else {
      const wire = this.wire(to, arrival);
      this.settings.draft.connect(raise(wire.in, when));
      this.links.push({ from, to, when });
      this.handovers.push({ wire: wire.out.text, when });
    }
  }

  private leave(from: Step, edge: Edge, when: Guard, isAhead = false): void {
    this.arrive(from, edge.to, arrivalAlong(from, edge, isAhead), when);
  }

  /** Finishes a step that takes time, and gives it its state if it was entered in this cycle and goes on. */
  private finish(step: Run | Fork, when: Guard, staysWhen: Guard): void {
    this.leave(step, step.exits[0], when);
    this.goTo(step, this.states.get(step) ?? 0, and(this.isEntered(step, "now"), staysWhen));
  }

  private buildRun(step: Run): void {
    const { draft, selfTimed } = this.settings;
    const [go, done] = [hole(step.group.name, "go"), hole(step.group.name, "done")];
    const active = this.isActive(step);
    draft.connect(raise(go, step.isEarlyDone || selfTimed(step) ? active : and(active, not(done)), step.span));
    if (isOneCycle(step)) this.finish(step, active, NEVER);
    else if (step.isEarlyDone) this.finish(step, and(active, done), not(done));
    else {
      const isLast = step.exits[0].to.kind === "end" && this.endsPromptly(step);
      this.finish(step, and(isLast ? this.isIn(step) : this.isHeld(step), done), ALWAYS);
    }
  }

  /** Each arm waits in its end state for the others, and the last to finish sends them all back to the start. */
  private buildFork(step: Fork, pending: PendingThread[]): void {
    const { draft } = this.settings;
    const active = draft.nameGuard("par_go", this.isActive(step));
    const joined = draft.addWire("par_done");
    const ready = step.threads.map(() => draft.addWire("arm_done"));
    for (const [index, thread] of step.threads.entries())
      pending.push({ thread, start: active, join: { ready: ready[index], joined: joined.out } });
    draft.connect(raise(joined.in, allOf(ready.map((wire) => wire.out))));
    this.finish(step, joined.out, not(joined.out));
  }

  /** Builds every step and the register, and adds the arms of each fork to `pending`. */
  build(pending: PendingThread[]): void {
    for (const step of this.visits.keys()) {
      if (step.kind === "run") this.buildRun(step);
      else if (step.kind === "fork") this.buildFork(step, pending);
      else if (step.kind !== "end") {
        const outcomes = step.kind === "test" ? [step.condition, not(step.condition)] : [ALWAYS];
        step.exits.forEach((edge, index) => {
          this.leave(step, edge, and(this.isActive(step), outcomes[index]));
          this.leave(step, edge, and(this.isEntered(step, "ahead"), outcomes[index]), true);
        });
      }
    }
    const { entry, end } = this.thread;
    const idle: Step = { kind: "fork", threads: [], exits: [entry] };
    if (entry.to === end) this.arrive(idle, end, "later", and(this.register.isIn(0), this.start));
    if (this.join) this.closeArm(this.join);
    else this.goTo(end, 0, this.isIn(end));
    if (this.register instanceof StateBlock) {
      const steps = new Map([[0, idle], ...Array.from(this.states, ([step, state]): [number, Step] => [state, step])]);
      this.register.follow(steps, this.transitions, this.links);
    } else {
      this.register.drive(this.transitions);
    }
  }

  /** For the component's own machine, when it is done. */
  get done(): Guard {
    return anyOf([this.isIn(this.thread.end), ...this.promptEndings]);
  }

  private closeArm({ ready, joined }: Join): void {
    const { end } = this.thread;
    const finishing = anyOf(this.endings);
    this.settings.draft.connect(raise(ready.in, or(this.isIn(end), finishing)));
    this.goTo(end, this.states.get(end) ?? 0, and(ready.out, not(joined)));
    this.goTo(end, 0, joined);
  }
}

/** How an arm reports to its `par`. */
interface Join {
  readonly ready: Wire;
  readonly joined: Guard;
}

interface PendingThread {
  readonly thread: Thread;
  readonly start: Guard;
  readonly join?: Join;
}

/** Builds the machine of `outermost`, and then of every thread below it. */
export function buildMachines(outermost: Thread, go: Guard, settings: MachineSettings): StateMachine[] {
  const pending: PendingThread[] = [{ thread: outermost, start: go }];
  const machines: StateMachine[] = [];
  for (const { thread, start, join } of pending) {
    const machine = new StateMachine(thread, start, join, settings);
    machine.build(pending);
    machines.push(machine);
  }
  return machines;
}
