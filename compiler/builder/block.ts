/**
 * The assignments of one group, or the continuous ones. It turns expressions into Calyx: logic gets cells whose inputs
 * this block drives, and a condition becomes a guard where a guard can say it.
 *
 *     set(r.in, a.add(1), a.lt(b))   =>   add.left = a; add.right = 8'd1; r.in = a < b ? add.out;
 */
import { assign, withGuard } from "../ir/assignments.js";
import { type Atom, cellPort, HIGH, LOW, type Port } from "../ir/atoms.js";
import { memoized } from "../ir/collections.js";
import { ALWAYS, allOf, type Comparison, compare, type Guard, not, or } from "../ir/guards.js";
import type { Operation } from "../ir/primitive-table.js";
import { printGuard } from "../ir/print.js";
import type { Assignment } from "../ir/program.js";
import { type Recursion, recurse } from "../ir/traverse.js";
import { conditionOf, drivable, Expression, type Form, operandFor, requireOwner, type WordForm } from "./expression.js";
import type { Instance } from "./instance.js";
import { isCell, type Parts } from "./parts.js";
import type { Site } from "./site.js";

const COMPARISONS: Partial<Record<Operation, Comparison>> = {
  eq: "==",
  neq: "!=",
  lt: "<",
  le: "<=",
  gt: ">",
  ge: ">=",
};

/** A guard is a tree, so a larger condition becomes cells, which can be shared. It is below `LIMITS.guardDepth`. */
const LARGEST_GUARD = 400;

/** One assignment that is being lowered. */
interface Use {
  readonly site: Site;
  /** The terms of its guard so far. */
  readonly terms: Guard[];
  /** For each memory that it reads, how many terms came before the first read. */
  readonly firstReads: Map<Instance, number>;
  readonly lowered: Map<Expression, Atom>;
}

function conjuncts(condition: Expression): Expression[] {
  const { form, size } = condition;
  const isSplit = form.kind === "logic" && form.operation === "and" && size <= LARGEST_GUARD;
  return isSplit ? form.operands.flatMap(conjuncts) : [condition];
}

export class Block {
  readonly assignments: Assignment[] = [];
  /** The output of each piece of logic, by what it computes. */
  private readonly logic = new Map<string, Atom>();
  /** Where each address is assigned, and under which guards so far. */
  private readonly addresses = new Map<string, { readonly index: number; readonly guards: Set<string> }>();

  /** With no `group`, it is the continuous assignments. */
  constructor(
    private readonly parts: Parts,
    private readonly group?: string,
  ) {}

  set(target: unknown, source: unknown, when: unknown, site: Site): void {
    const use = this.use(when, site);
    if (!isCell(target)) {
      this.connect(target, source, use);
      return;
    }
    const instance = this.parts.instanceOf(target, site);
    if (source instanceof Expression)
      site.refuse(`${instance.name} is a cell, not a port`, "name a port, or use write");
    for (const [name, value] of site.entries("inputs", (source ?? null) as Record<string, unknown>))
      this.connect(this.parts.port(instance, name, site), value, use);
  }

  write(place: unknown, source: unknown, when: unknown, site: Site): Expression {
    const use = this.use(when, site);
    const word = place instanceof Expression ? this.wordOf(place, site) : undefined;
    const instance = word?.memory ?? this.parts.instanceOf(place, site, "a register or a word of a memory");
    const port = (name: string): Expression => this.parts.port(instance, name, site);
    if (word) recurse(this.address(word, use));
    this.connect(port(word ? "write_data" : "in"), source, use);
    this.connect(port("write_en"), 1, use);
    if (word && !instance.isReadAtOnce) this.connect(port("content_en"), 1, use);
    return port("done");
  }

  /** Asks a memory of any kind for a word, and gives the port on which it comes. */
  fetch(word: WordForm, when: unknown, site: Site): Expression {
    const use = this.use(when, site);
    recurse(this.address(word, use));
    if (!word.memory.isReadAtOnce) this.connect(this.parts.port(word.memory, "content_en", site), 1, use);
    return this.parts.port(word.memory, "read_data", site);
  }

  wordOf(given: unknown, site: Site): WordForm {
    if (!(given instanceof Expression)) site.expected("a word of a memory", given);
    requireOwner(given, given.owner, this.parts, site);
    if (given.form.kind === "word") return given.form;
    site.refuse(`${given} is not a word of a memory`, "give a register itself, or memory.at(index)");
  }

  guardOf(condition: unknown, site: Site): Guard {
    return allOf(this.use(condition, site).terms);
  }

  atomOf(value: Expression, site: Site): Atom {
    return recurse(this.lower(value, this.use(undefined, site)));
  }

  private cellName(job: string): string {
    return `${this.group ?? "continuous"}_${job.replaceAll("-", "_")}`;
  }

  private use(when: unknown, site: Site): Use {
    const use: Use = { site, terms: [], firstReads: new Map(), lowered: new Map() };
    if (when !== undefined)
      for (const term of conjuncts(conditionOf(when, this.parts, site))) use.terms.push(this.guard(term, use));
    return use;
  }

  private connect(target: unknown, source: unknown, use: Use): void {
    const port = drivable(target, this.parts, use.site);
    const atom = recurse(this.lower(operandFor(target as Expression, source, use.site), use));
    this.add(port, atom, use, allOf(use.terms));
  }

  private add(target: Port, source: Atom, use: Use, guard = ALWAYS): number {
    return this.assignments.push(assign(target, source, guard, use.site.span)) - 1;
  }

  private guard(condition: Expression, use: Use): Guard {
    const { form } = condition;
    if (form.kind === "time") return this.timeGuard(form, use);
    if (form.kind === "logic" && condition.size <= LARGEST_GUARD) {
      const { operation, operands } = form;
      if (operation === "not") return not(this.guard(operands[0], use));
      if (operation === "and") return allOf(operands.map((each) => this.guard(each, use)));
      if (operation === "or") return or(this.guard(operands[0], use), this.guard(operands[1], use));
      const comparison = COMPARISONS[operation];
      if (comparison)
        return compare(comparison, recurse(this.lower(operands[0], use)), recurse(this.lower(operands[1], use)));
    }
    return recurse(this.lower(condition, use));
  }

  private timeGuard({ guard, group }: Form & { kind: "time" }, { site }: Use): Guard {
    return group === this.group ? guard : site.refuse(`a timing guard of ${group} can be used only in that group`);
  }

  private *lower(value: Expression, use: Use): Recursion<Atom> {
    const { form } = value;
    if (form.kind === "atom") return form.atom;
    let atom = use.lowered.get(value);
    if (atom) return atom;
    if (form.kind === "time") {
      const guard = this.timeGuard(form, use);
      atom = memoized(this.logic, printGuard(guard), () => {
        const { name } = this.parts.addLogic(this.cellName("during"), "wire", [1], use.site);
        this.add(cellPort(name, "in"), HIGH, use, guard);
        this.add(cellPort(name, "in"), LOW, use, not(guard));
        return cellPort(name, "out");
      });
    } else if (form.kind === "word") {
      atom = yield this.address(form, use);
    } else {
      const inputs: Atom[] = [];
      for (const operand of form.operands) inputs.push(yield this.lower(operand, use));
      const key = `${form.operation} ${form.parameters} ${inputs.map(({ text }) => text)}`;
      atom = memoized(this.logic, key, () => this.addLogic(form.operation, form.parameters, inputs, use));
    }
    use.lowered.set(value, atom);
    return atom;
  }

  private addLogic(operation: Operation, parameters: readonly number[], inputs: readonly Atom[], use: Use): Atom {
    const stem = this.cellName(operation);
    const { name, prototype } = this.parts.addLogic(stem, operation, parameters, use.site);
    const ports = [...prototype.ports.keys()];
    for (const [index, input] of inputs.entries()) this.add(cellPort(name, ports[index]), input, use);
    return cellPort(name, "out");
  }

  /**
   * Drives the address under the guard of the assignment, so that a group can reach several words at different times.
   * The terms from the first read of this memory on are left out, since the address would then depend on itself.
   */
  private *address({ memory, operands }: WordForm, use: Use): Recursion<Atom> {
    const guard = allOf(
      use.terms.slice(
        0,
        memoized(use.firstReads, memory, () => use.terms.length),
      ),
    );
    const text = printGuard(guard);
    for (const [dimension, operand] of operands.entries()) {
      const [target, source] = [cellPort(memory.name, `addr${dimension}`), yield this.lower(operand, use)];
      const { index, guards } = memoized(this.addresses, `${target.text} ${source.text}`, () => ({
        index: this.add(target, source, use, guard),
        guards: new Set([text]),
      }));
      if (guards.has(text)) continue;
      guards.add(text);
      this.assignments[index] = withGuard(this.assignments[index], or(this.assignments[index].guard, guard));
    }
    return cellPort(memory.name, "read_data");
  }
}
