import { countOf } from "../diagnostics/count-of.js";
import { type Diagnostic, error, type Span, warning } from "../diagnostics/diagnostic.js";
import { suggestName } from "../diagnostics/nearest-name.js";
import type { Atom, Port } from "../ir/atoms.js";
import { type Guard, mapGuardLeaves } from "../ir/guards.js";
import { type Assignment, type Group, prototypeNamed } from "../ir/program.js";
import { portWidth, type Scope } from "../ir/scope.js";
import { isValidWidth } from "./valid-width.js";

/** Past this many errors nobody reads the advice, and searching for it would take long. */
const MOST_ADVISED = 60;

/** Checks the ports that one component connects. An unknown width is NaN, so one mistake gives one error. */
export class ConnectionChecker {
  /** The widths of the ports that have been found fit to drive, and to read. */
  private readonly driven = new Map<Atom, number>();
  private readonly readable = new Map<Atom, number>();

  constructor(
    readonly scope: Scope,
    private readonly diagnostics: Diagnostic[],
    /** Names that a syntax error may have hidden. */
    private readonly doubted: ReadonlySet<string>,
  ) {}

  get isFlooded(): boolean {
    return this.diagnostics.length > MOST_ADVISED;
  }

  report(message: string, span?: Span, help?: string): void {
    this.diagnostics.push(error(message, span, { help }));
  }

  unknown(message: string, name: string, candidates: Iterable<string>, span?: Span): void {
    if (this.doubted.has(name)) return;
    this.report(message, span, this.isFlooded ? undefined : suggestName(name, candidates));
  }

  hasCell(name: string, span?: Span): boolean {
    const { cells, name: owner } = this.scope.component;
    if (!cells.has(name)) this.unknown(`${owner} has no cell named ${name}`, name, cells.keys(), span);
    return cells.has(name);
  }

  findGroup(name: string, span?: Span): Group | undefined {
    const { groups, fsms, name: owner } = this.scope.component;
    const group = groups.get(name);
    if (group || this.doubted.has(name)) return group;
    if (fsms?.has(name)) this.report(`${name} is an fsm, and not a group`, span);
    else if (this.isFlooded) this.report(`${owner} has no group named ${name}`, span);
    else this.unknown(`${owner} has no group named ${name}`, name, [...groups.keys(), ...(fsms?.keys() ?? [])], span);
    return undefined;
  }

  private hole(port: Port, span?: Span): void {
    const { parent, name, text } = port;
    const { groups, fsms, name: owner } = this.scope.component;
    const isOfFsm = name === "start" || name === "state";
    if (fsms?.has(parent)) {
      if (name === "go")
        this.report(`${text} does not exist, since ${parent} is an fsm`, span, `write ${parent}[start]`);
      return;
    }
    if (isOfFsm && !groups.has(parent)) {
      this.unknown(`${owner} has no fsm named ${parent}`, parent, fsms?.keys() ?? [], span);
      return;
    }
    const group = this.findGroup(parent, span);
    if (isOfFsm) {
      this.report(`${text} does not exist, since ${parent} is a group`, span, "a group's holes are go and done");
    } else if (group?.kind === "comb") {
      this.report(
        `${port.text} does not exist, since ${group.name} is a comb group`,
        span,
        "remove it, or make the group an ordinary one",
      );
    } else if (group?.kind === "static" && port.name === "done") {
      this.report(
        `${port.text} does not exist, since ${group.name} is a static group`,
        span,
        `it ends after ${countOf(group.latency ?? 0, "cycle")} by itself`,
      );
    }
  }

  /** Checks one use of a port, and returns its width. */
  private use(atom: Atom, isDriven: boolean, span?: Span): number {
    if (atom.kind === "literal") return atom.width;
    if (atom.kind === "hole") {
      if (atom.name === "state" && !isDriven) {
        const help = "to tell which state a machine is in, have that state drive a wire";
        this.diagnostics.push(warning(`${atom.text} does not give the state`, span, { help }));
      }
      this.hole(atom, span);
      return 1;
    }
    const checked = isDriven ? this.driven : this.readable;
    const known = checked.get(atom);
    if (known !== undefined) return known;
    const { scope } = this;
    const cell = scope.component.cells.get(atom.parent);
    const owner = atom.kind === "own" ? scope.component : cell && prototypeNamed(scope.program, cell.prototype);
    const definition = owner?.ports.get(atom.name);
    if (!owner || !definition) {
      if (atom.kind === "cell") this.hasCell(atom.parent, span);
      const subject = owner && (atom.kind === "own" ? owner.name : `${atom.parent} (${owner.name})`);
      if (owner) this.unknown(`${subject} has no port named ${atom.name}`, atom.name, owner.ports.keys(), span);
      return Number.NaN;
    }
    const width = cell ? portWidth(cell, owner, definition) : Number(definition.width);
    if (((definition.direction === "input") === (atom.kind === "cell")) === isDriven) {
      checked.set(atom, width);
    } else {
      const message = `${atom.text} is an ${definition.direction} of ${atom.parent || owner.name}, so it cannot be ${isDriven ? "driven" : "read"} here`;
      this.report(
        message,
        span,
        isDriven ? "values flow from the right of = to the left" : "read the port that drives it instead",
      );
    }
    return width;
  }

  read(atom: Atom, span?: Span): number {
    return this.use(atom, false, span);
  }

  /** The Rust compiler lets an invoke's arguments differ in width, so for those a mismatch is only a warning. */
  connection(target: Port, source: Atom, span: Span | undefined, isArgument = false): void {
    const to = this.use(target, true, span);
    const from = this.use(source, false, span);
    if (to === from || !isValidWidth(to) || !isValidWidth(from)) return;
    const converter = from < to ? `widen ${source.text} with std_pad` : `narrow ${source.text} with std_slice`;
    const help = source.kind === "literal" ? `give the literal a width of ${to}` : `${converter}(${from}, ${to})`;
    const message = `${target.text} is ${countOf(to, "bit")} wide, but ${source.text} is ${from}`;
    this.diagnostics.push((isArgument ? warning : error)(message, span, { help }));
  }

  private guard(guard: Guard, group: Group | undefined, span?: Span): void {
    mapGuardLeaves(guard, (leaf) => {
      // The widths in a comparison may differ, as they do in front ends' output: the narrower side is padded with zeros.
      if (leaf.kind === "compare") for (const side of [leaf.left, leaf.right]) this.read(side, span);
      else if (leaf.kind !== "time") this.read(leaf, span);
      else if (group?.kind !== "static")
        this.report("a timing guard can stand only in a static group", span, "declare the group as static<N> group");
      return leaf;
    });
  }

  assignment({ target, source, guard, span }: Assignment, group?: Group): void {
    this.connection(target, source, span);
    if (guard.kind !== "literal") this.guard(guard, group, span);
  }
}
