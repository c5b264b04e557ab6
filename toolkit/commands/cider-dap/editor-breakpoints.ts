/** The editor's breakpoints. One of them may stand for several of the debugger's, as a group does for its enables. */
import { resolve } from "node:path";
import { isCompileError } from "../../../compiler/diagnostics/diagnostic.js";
import { memoized } from "../../../compiler/ir/collections.js";
import type { Trigger } from "../../simulation/debugger/breakpoints.js";
import type { Debugger } from "../../simulation/debugger/debugger.js";
import { pathOf } from "../../simulation/debugger/places.js";
import { type Location, placesByLine } from "./source-lines.js";

/** In the first file a breakpoint's id is its line, as with the Rust adapter. Each other set has a range of its own. */
const IDS_IN_A_SET = 10_000_000;
const DATA = "";

export interface WantedLine {
  readonly line: number;
  readonly condition?: string;
}

export interface Verdict {
  readonly id: number;
  readonly verified: boolean;
  readonly line?: number;
  readonly message?: string;
}

interface Owner {
  /** A file's path, or `DATA`. */
  readonly set: string;
  readonly id: number;
  readonly location?: Location;
}

export class EditorBreakpoints {
  /** By the debugger's number. */
  readonly owners = new Map<number, Owner>();
  private readonly ranges = new Map<string, number>();
  private readonly waiting = new Map<string, readonly WantedLine[]>();
  private target?: { readonly engine: Debugger; readonly cwd: string };

  /** Returns the verdicts on the breakpoints that were set before there was a program. */
  attach(engine: Debugger, program: string, cwd: string): Verdict[] {
    this.target = { engine, cwd };
    this.firstId(resolve(cwd, program));
    return [...this.waiting].flatMap(([path, lines]) => this.setLines(path, lines));
  }

  /** Replaces those of one file. */
  setLines(path: string, lines: readonly WantedLine[]): Verdict[] {
    const { target } = this;
    if (!target) this.waiting.set(path, lines);
    const places = target && placesByLine(target.engine.run, path, target.cwd);
    const set = resolve(target?.cwd ?? "", path);
    this.clear(set);
    return lines.map(({ line, condition }) => {
      const id = this.firstId(set) + line;
      const triggers = [...(places?.get(line) ?? [])].map(
        (place): Trigger => ({ kind: "place", path: pathOf(place), condition: condition?.trim() || undefined }),
      );
      if (triggers.length > 0) return { ...this.add({ set, id, location: { path: set, line } }, triggers), line };
      const message = target
        ? "No group or statement that a run can stop at starts on this line."
        : "No program is loaded yet.";
      return { id, line, verified: false, message };
    });
  }

  /** Replaces the stops on a change. */
  setData(names: readonly string[]): Verdict[] {
    this.clear(DATA);
    return names.map((name, index) =>
      this.add({ set: DATA, id: this.firstId(DATA) + index }, [{ kind: "change", name }]),
    );
  }

  private firstId(set: string): number {
    return memoized(this.ranges, set, () => this.ranges.size * IDS_IN_A_SET);
  }

  private clear(set: string): void {
    for (const [number, owner] of this.owners) {
      if (owner.set !== set) continue;
      this.owners.delete(number);
      this.target?.engine.breakpoints.entries.delete(number);
    }
  }

  private add(owner: Owner, triggers: readonly Trigger[]): Verdict {
    const { id } = owner;
    const engine = this.target?.engine;
    try {
      if (engine) for (const trigger of triggers) this.owners.set(engine.addBreakpoint(trigger), owner);
      return { id, verified: engine !== undefined };
    } catch (problem) {
      if (!isCompileError(problem)) throw problem;
      return { id, verified: false, message: problem.message };
    }
  }
}
