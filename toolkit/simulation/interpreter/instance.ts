import { activeAssignments } from "../../../compiler/analysis/activity.js";
import { groupsWithNamedGo } from "../../../compiler/analysis/holes.js";
import { isEarlyDone } from "../../../compiler/analysis/instant-calls.js";
import type { Wiring } from "../../../compiler/analysis/wiring.js";
import type { Span } from "../../../compiler/diagnostics/diagnostic.js";
import { isDoneAssignment } from "../../../compiler/ir/assignments.js";
import { type Atom, hole } from "../../../compiler/ir/atoms.js";
import { append, memoized } from "../../../compiler/ir/collections.js";
import { type Control, combGroupOf } from "../../../compiler/ir/control.js";
import { forEachGuardPort, type Guard, isAlways } from "../../../compiler/ir/guards.js";
import type { Assignment, Group } from "../../../compiler/ir/program.js";
import type { Scope } from "../../../compiler/ir/scope.js";
import type { Driver, Netlist, Reader, Signal } from "./netlist.js";
import type { Schedule } from "./schedule.js";

/** A thread of control: a component's own, or one arm of a dynamic `par`. It is known by its identity alone. */
export type Thread = symbol;

/** A place in a control program that does something while `active` is high. */
export interface Site {
  readonly active: Signal;
  readonly thread: Thread;
  /** The group's path from the top, if it runs one. */
  readonly group?: string;
  readonly span?: Span;
  /** The condition that it tests. */
  readonly reads: readonly Signal[];
  drivers(): readonly Driver[];
}

/** A statement, and the cycles in which a thread rests on it. For a group or an invoke that includes the one of `done`. */
export interface Rest {
  readonly node: Control;
  readonly when: Signal;
}

/** A point at which threads synchronise. The race checker follows these. */
export type SyncEvent =
  | { readonly kind: "fork" | "join"; readonly when: Signal; readonly parent: Thread; readonly arms: readonly Thread[] }
  | {
      readonly kind: "barrier";
      readonly when: Signal;
      readonly members: readonly { thread: Thread; waiting: Signal }[];
    }
  | { readonly kind: "call"; readonly when: Signal; readonly go: Signal; readonly callee: Thread };

/** A `while` with a `@bound`, and the cycles in which its test sends it round and ends it. */
export interface BoundedLoop {
  readonly bound: number;
  readonly repeats: Signal;
  readonly ends: Signal;
  readonly span?: Span;
}

/** All that elaboration collects beside the netlist. */
export interface Design {
  readonly netlist: Netlist;
  readonly sites: Site[];
  /** Callees come before their callers. */
  readonly instances: Instance[];
  readonly schedule?: Schedule;
}

/** One copy of a component in the design, with a signal for each port that it names. */
export class Instance {
  readonly ports = new Map<string, Signal>();
  readonly syncEvents: SyncEvent[] = [];
  readonly rests: Rest[] = [];
  readonly boundedLoops: BoundedLoop[] = [];
  readonly children = new Map<string, Instance>();
  private readonly driversOfAssignments = new Map<Assignment, Driver[]>();
  private readonly cones = new Map<Group, ReadonlySet<Assignment>>();
  private namedGo?: ReadonlySet<string>;
  readonly scope: Scope;
  readonly netlist: Netlist;

  constructor(
    readonly design: Design,
    readonly wiring: Wiring,
    readonly path: string,
  ) {
    this.scope = wiring.scope;
    this.netlist = design.netlist;
  }

  signal(atom: Atom): Signal {
    if (atom.kind === "literal") return this.netlist.constant(atom.width, atom.value);
    return memoized(this.ports, atom.text, () =>
      this.netlist.signal(this.scope.width(atom), `${this.path}.${atom.text}`),
    );
  }

  private guardCode(guard: Guard, read: Reader, cycle: Signal): string {
    switch (guard.kind) {
      case "not":
        return `!${this.guardCode(guard.term, read, cycle)}`;
      case "and":
      case "or":
        return `(${guard.terms.map((term) => this.guardCode(term, read, cycle)).join(guard.kind === "and" ? "&&" : "||")})`;
      case "compare":
        // The loose operators compare a number with a bigint by value.
        return `(${read.value(this.signal(guard.left))}${guard.operator}${read.value(this.signal(guard.right))})`;
      case "time":
        return `(${read.value(cycle)}>=${guard.start}&&${read.value(cycle)}<${guard.end})`;
      default:
        return read.value(this.signal(guard));
    }
  }

  /** Makes an assignment hold while `active` is high. `cycle` is what its timing guards test. */
  connect(assignment: Assignment, active: Signal, cycle = this.netlist.low): Driver {
    const { target, source, guard, span } = assignment;
    const guardReads: Signal[] = [];
    forEachGuardPort(guard, (port) => guardReads.push(this.signal(port)));
    const when = isAlways(guard)
      ? active
      : this.netlist.test((read) => `${read.value(active)}&&${this.guardCode(guard, read, cycle)}`);
    const driver = this.netlist.drive(this.signal(target), this.signal(source), when, span, {
      guardReads,
      within: active,
      assignment,
    });
    append(this.driversOfAssignments, assignment, driver);
    return driver;
  }

  /** Records that a statement does its own work, as opposed to its children's, while `active` is high. */
  addSite(node: Control, active: Signal, thread: Thread, bindings: readonly Driver[] = []): void {
    const group = node.kind === "enable" ? node.group : combGroupOf(node);
    let drivers: readonly Driver[] | undefined;
    this.design.sites.push({
      active,
      thread,
      group: group && `${this.path}.${group}`,
      span: node.span,
      reads: "condition" in node ? [this.signal(node.condition)] : [],
      drivers: () => {
        drivers ??= activeAssignments(this.scope, node)
          .flatMap((assignment) => this.driversOfAssignments.get(assignment) ?? [])
          .concat(bindings);
        return drivers;
      },
    });
  }

  /** The assignments that a dynamic group's `done` depends on. */
  doneCone(group: Group): ReadonlySet<Assignment> {
    return memoized(this.cones, group, () =>
      isEarlyDone(this.wiring, group) ? new Set() : this.wiring.doneCone(group),
    );
  }

  /** Whether some assignment drives or reads a group's `go` hole. */
  hasNamedGo(group: Group): boolean {
    this.namedGo ??= groupsWithNamedGo(this.scope.component);
    return this.namedGo.has(group.name);
  }

  /** Has a group run while `active` is high. */
  start(group: Group, active: Signal): void {
    this.netlist.drive(this.signal(hole(group.name, "go")), this.netlist.high, active);
  }

  /** Connects a group's assignments to its `go` hole. Call it once all that starts the group is known. */
  connectGroup(group: Group): void {
    const { netlist } = this;
    if (group.kind === "static" && !this.ports.has(hole(group.name, "go").text) && !this.hasNamedGo(group)) return;
    const go = this.signal(hole(group.name, "go"));
    const cone = group.kind === "dynamic" ? this.doneCone(group) : undefined;
    const isBusy = cone?.size ? netlist.unless(go, this.signal(hole(group.name, "done"))) : go;
    const cycle = netlist.counter(go, group.latency ?? 1);
    for (const each of group.assignments) {
      this.connect(each, isDoneAssignment(each) ? netlist.high : cone?.has(each) ? go : isBusy, cycle);
    }
  }
}
