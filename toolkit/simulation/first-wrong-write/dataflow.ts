/** Follows a running design's signals back to the assignments and the stored values that make them in one cycle. */
import { forEachConnection } from "../../../compiler/analysis/activity.js";
import { forEachAssignment } from "../../../compiler/ir/assignments.js";
import { hole } from "../../../compiler/ir/atoms.js";
import { append } from "../../../compiler/ir/collections.js";
import type { Assignment } from "../../../compiler/ir/program.js";
import { activeDrivers, activeFanIn } from "../interpreter/faults.js";
import type { Design, Instance } from "../interpreter/instance.js";
import type { Driver, Signal, Values } from "../interpreter/netlist.js";

/** An assignment of one instance. It has no group if it is continuous, or an invoke's argument or result. */
export interface Statement {
  readonly instance: Instance;
  readonly assignment: Assignment;
  readonly group?: string;
}

export class Dataflow {
  /** A pass may put one assignment in several groups. */
  private readonly statements = new Map<Driver, readonly Statement[]>();

  constructor(
    readonly design: Design,
    readonly values: Values,
  ) {
    for (const instance of design.instances) {
      const { component } = instance.scope;
      const own = new Map<Assignment | undefined, Statement[]>();
      forEachAssignment(component, (each, group) =>
        append(own, each, { instance, assignment: each, group: group?.name }),
      );
      forEachConnection(component, (each) => own.has(each) || own.set(each, [{ instance, assignment: each }]));
      for (const port of instance.ports.values()) {
        for (const driver of port.drivers) {
          const statements = own.get(driver.assignment);
          if (statements) this.statements.set(driver, statements);
        }
      }
    }
  }

  statementOf(driver: Driver): Statement | undefined {
    const all = this.statements.get(driver);
    return all && all.length > 1 ? (all.find((each) => this.isRunning(each)) ?? all[0]) : all?.[0];
  }

  /** Visits each signal that decides one of `roots` in this cycle, by its data or in a guard, and each active statement. */
  trace(roots: Iterable<Signal>, onSignal: (signal: Signal) => void, onStatement?: (each: Statement) => void): void {
    const frontier = new Set(roots);
    for (const signal of frontier) {
      onSignal(signal);
      for (const input of activeFanIn(signal, this.values)) frontier.add(input);
      for (const driver of activeDrivers(signal, this.values)) {
        for (const read of driver.guardReads) frontier.add(read);
        const statement = this.statementOf(driver);
        if (!statement) continue;
        onStatement?.(statement);
        const go = goOf(statement);
        if (go) frontier.add(go);
      }
    }
  }

  /** The statement that makes a write: the one that gives the data, if it stands beside the one that gives the enable. */
  writerOf(data: Signal, enable: Signal): Statement | undefined {
    const [giver, enabler] = [data, enable].map((port) => this.behindWires(port));
    const drivers = enabler && enabler.within !== giver?.within ? [enabler, giver] : [giver, enabler];
    const direct = [data, enable].flatMap((port) => activeDrivers(port, this.values));
    const statements = [...drivers, ...direct].flatMap((driver) => (driver && this.statementOf(driver)) ?? []);
    const [first] = statements;
    return statements.find(({ group, assignment }) => group === first.group && assignment.span) ?? first;
  }

  /** The nearest active driver that is neither continuous nor the link to a `ref` cell. */
  private behindWires(port: Signal): Driver | undefined {
    const { high } = this.design.netlist;
    const frontier = new Set([port]);
    for (const signal of frontier) {
      const scheduled = activeDrivers(signal, this.values).find((each) => !each.isBinding && each.within !== high);
      if (scheduled) return scheduled;
      for (const input of activeFanIn(signal, this.values)) frontier.add(input);
    }
    return undefined;
  }

  private isRunning(statement: Statement): boolean {
    const go = goOf(statement);
    const path = `${statement.instance.path}.${statement.group}`;
    return (
      (go !== undefined && this.values.isHigh(go)) ||
      this.design.sites.some(({ group, active }) => group === path && this.values.isHigh(active))
    );
  }
}

function goOf({ instance, group }: Statement): Signal | undefined {
  return group === undefined ? undefined : instance.ports.get(hole(group, "go").text);
}
