/** Finds broken promises: a loop's `@bound`, a component's latency, and the handshake of `go` and `done`. */

import { drivesOwnDone } from "../../../../compiler/analysis/activity.js";
import { responseTime } from "../../../../compiler/analysis/cell-behaviour.js";
import { countOf } from "../../../../compiler/diagnostics/count-of.js";
import type { Span } from "../../../../compiler/diagnostics/diagnostic.js";
import { Attribute } from "../../../../compiler/ir/attribute-table.js";
import { isNothing } from "../../../../compiler/ir/control.js";
import type { PortDefinition } from "../../../../compiler/ir/program.js";
import { donePortFor, portsWith } from "../../../../compiler/ir/scope.js";
import { activeDrivers } from "../faults.js";
import type { BoundedLoop, Design } from "../instance.js";
import type { Signal, Values } from "../netlist.js";
import { SimulationError } from "../simulation-error.js";
import { type CellInstance, cellInstances } from "./cells.js";

/** Looks at one promise in one cycle. */
type Monitor = () => void;

export class ProtocolChecker {
  private readonly monitors: Monitor[];

  constructor(
    design: Design,
    private readonly values: Values,
  ) {
    this.monitors = [
      ...design.instances.flatMap(({ boundedLoops }) => boundedLoops.map((loop) => this.watchBound(loop))),
      ...cellInstances(design).flatMap((instance) =>
        portsWith(instance.prototype, Attribute.go).flatMap((go) => this.watchCalls(instance, go)),
      ),
    ];
  }

  check(): void {
    for (const monitor of this.monitors) monitor();
  }

  private assertedAt(port: Signal): Span | undefined {
    return activeDrivers(port, this.values).find(({ source, span }) => span && this.values.isHigh(source))?.span;
  }

  private watchBound({ bound, span, repeats, ends }: BoundedLoop): Monitor {
    let count = 0;
    const refuse = (what: string): never => {
      const message = `broken @bound in cycle ${this.values.cycle}: this loop is declared @bound(${bound}), but ${what}`;
      throw new SimulationError("protocol", message, span, {
        help: "@bound is the exact number of iterations, and the compiler relies on it: correct it, or remove it",
      });
    };
    return () => {
      if (this.values.isHigh(repeats) && ++count > bound) refuse(`it starts iteration ${count}`);
      if (!this.values.isHigh(ends)) return;
      if (count < bound) refuse(`it ends after ${countOf(count, "iteration")}`);
      count = 0;
    };
  }

  private watchCalls(instance: CellInstance, goPort: PortDefinition): Monitor[] {
    const { prototype, port } = instance;
    const donePort = donePortFor(prototype, goPort);
    const [go, done] = [port(goPort.name), donePort && port(donePort.name)];
    if (!go || go.drivers.length === 0) return [];
    const time = responseTime(prototype, goPort);
    const isPulsed = prototype.latency !== undefined;
    const held = time !== undefined && time > 1 && !isPulsed ? [this.watchHeld(instance, go, time)] : [];
    if (prototype.kind === "primitive" || !done) return held;
    if (!isNothing(prototype.control))
      return time === undefined ? [this.watchHeld(instance, go, Infinity, done)] : held;
    // The done of a component without control is its author's work, and nothing has checked it yet.
    const drivesDone = drivesOwnDone(prototype, donePort?.name);
    if (time === undefined) return drivesDone ? [this.watchDoneHasCall(instance, go, done)] : [];
    return drivesDone || !isPulsed ? [...held, this.watchLatency(instance, go, done, time)] : [];
  }

  /** A call needs `go` for `time` cycles, or until `done`. */
  private watchHeld({ path, cell, prototype }: CellInstance, go: Signal, time: number, done?: Signal): Monitor {
    // A primitive may answer sooner than it declares, and then `go` held for longer is no new call.
    const restarts = prototype.kind === "component";
    const help = `${path} needs go held ${done ? "until done" : `for ${time} cycles`}; a call cannot be paused or abandoned`;
    let start: number | undefined;
    let span: Span | undefined;
    return () => {
      const { cycle } = this.values;
      const isOver = start === undefined || cycle - start >= time;
      if (done && this.values.isHigh(done)) start = undefined;
      else if (this.values.isHigh(go))
        [start, span] = [restarts && isOver ? cycle : (start ?? cycle), this.assertedAt(go)];
      else if (isOver) start = undefined;
      else {
        const message = `broken handshake in cycle ${cycle}: ${go.path} falls in the middle of the call that began in cycle ${start}`;
        throw new SimulationError("protocol", message, span ?? cell.span, { help });
      }
    };
  }

  private wrongDone({ prototype }: CellInstance, done: Signal, message: string, help: string, call?: Span): never {
    const span = this.assertedAt(done) ?? done.drivers.find((driver) => driver.span)?.span ?? prototype.span;
    throw new SimulationError("protocol", message, span, {
      related: call && [{ message: "the call is made here", span: call }],
      help,
    });
  }

  private watchLatency(instance: CellInstance, go: Signal, done: Signal, time: number): Monitor {
    const promise = instance.prototype.latency === undefined ? `@interval(${time})` : `static<${time}>`;
    let start: number | undefined;
    let span: Span | undefined;
    return () => {
      const { cycle } = this.values;
      const isDue = start !== undefined && cycle === start + time;
      if (isDue) start = undefined;
      if (start === undefined && this.values.isHigh(go)) [start, span] = [cycle, this.assertedAt(go)];
      if (this.values.isHigh(done) === isDue) return;
      const when = (age: number): string => `${countOf(age, "cycle")} after go`;
      const what = isDue ? `low ${when(time)}` : `high ${start === undefined ? "with no call" : when(cycle - start)}`;
      const message = `broken ${promise} in cycle ${cycle}: ${done.path} is ${what}`;
      this.wrongDone(instance, done, message, `${promise} promises done exactly ${when(time)}`, span);
    };
  }

  /** A pipeline may have several calls under way, so each cycle of `go` allows one of `done`. */
  private watchDoneHasCall(instance: CellInstance, go: Signal, done: Signal): Monitor {
    let calls = 0;
    return () => {
      if (this.values.isHigh(go)) calls++;
      if (!this.values.isHigh(done) || --calls >= 0) return;
      const message = `broken handshake in cycle ${this.values.cycle}: ${done.path} is high with no call to answer`;
      this.wrongDone(
        instance,
        done,
        message,
        "a caller takes such a done for the end of its call: raise it once for each go",
      );
    };
  }
}
