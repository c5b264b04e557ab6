/** Builds the control and the cells of a scheduled loop. */
import { dataInputs } from "../../../analysis/cell-behaviour.js";
import { assign, onlyWhen, raise } from "../../../ir/assignments.js";
import { type Atom, cellPort, HIGH, type Port } from "../../../ir/atoms.js";
import { Attribute } from "../../../ir/attribute-table.js";
import { attributesOf, carriedTo, NO_ATTRIBUTES } from "../../../ir/attributes.js";
import { append, memoized } from "../../../ir/collections.js";
import {
  asStatic,
  type Control,
  EMPTY,
  enable,
  type If,
  par,
  type Repeat,
  seq,
  type While,
} from "../../../ir/control.js";
import type { Draft, Register } from "../../../ir/draft.js";
import { ALWAYS, allOf, anyOf, during, type Guard, isAlways, not } from "../../../ir/guards.js";
import type { Assignment, Cell } from "../../../ir/program.js";
import type { Scope } from "../../../ir/scope.js";
import { type ModuloSchedule, MULTIPLY_CYCLES } from "./modulo-schedule.js";
import { addressOf, isLogic, type Node, type OnCell } from "./operations.js";
import { addressPorts, isMemory, roleOf } from "./roles.js";

/** A multiplier holds products from one run of the kernel to the next, which sharing would not see. */
const UNSHARED = attributesOf({ [Attribute.generated]: 1, [Attribute.unshared]: 1 });

function block(make: typeof seq, children: readonly Control[]): Control {
  return children.length === 1 ? children[0] : asStatic(make(children));
}

function ifThen(condition: Atom, whenTrue: Control): If {
  return { kind: "if", condition, whenTrue, whenFalse: EMPTY, attributes: NO_ATTRIBUTES };
}

export class KernelBuilder {
  /** The kernel's logic is continuous, so that no gate is needed to switch it off. */
  private readonly logic: Assignment[] = [];
  /** What passes values and flags on to the next stage. */
  private readonly advancing: Assignment[] = [];
  /** What acts on an iteration in each cycle of its life, by the statement that it comes from. */
  private readonly actions = new Map<number, Map<Control | undefined, Assignment[]>>();
  private readonly outputs = new Map<Node, Atom>();
  private readonly copies = new Map<Node, Register[]>();
  private readonly words = new Map<Cell, string>();

  constructor(
    private readonly scope: Scope,
    private readonly draft: Draft,
    private readonly schedule: ModuloSchedule,
  ) {}

  /** The register that is `cell`, or that keeps a word of it. */
  private registerFor(cell: Cell, port: string): Port {
    if (!isMemory(roleOf(this.scope, cell.name))) return cellPort(cell.name, port);
    const add = (): string => this.draft.addRegister(`${cell.name}_word`, Number(cell.parameters[0])).out.parent;
    return cellPort(memoized(this.words, cell, add), port);
  }

  private inSlot(time: number): Guard {
    const slot = this.schedule.slotOf(time);
    return this.schedule.interval === 1 ? ALWAYS : during(slot, slot + 1);
  }

  private addUnit({ kind, cell, width }: OnCell): string {
    const { draft } = this;
    if (kind === "select") return draft.addLibraryCell(`${cell.name}_next`, "select", width);
    const name = draft.addCell(`${cell.name}_p`, cell.prototype, ...cell.parameters);
    if (kind === "multiply") draft.setCell({ ...cell, name, attributes: UNSHARED });
    return name;
  }

  /** Drives the inputs of a unit, with the values that `read` finds. */
  private operands(node: OnCell, unit: string, read: (input: Node) => Atom): Assignment[] {
    const ports =
      node.kind === "logic"
        ? dataInputs(this.scope.prototype(node.cell.name))
        : node.kind === "select"
          ? ["cond", "tru", "fal"]
          : ["left", "right"];
    return node.inputs.map((input, index) => assign(cellPort(unit, ports[index]), read(input)));
  }

  /** The port on which a value first appears. Logic gets a cell, whose assignments go in `into`. */
  private outputOf(node: Node, outputs = this.outputs, into = this.logic): Atom {
    return memoized(outputs, node, () => {
      if (node.kind === "fixed") return node.atom;
      const operation = node as OnCell;
      const { kind, cell, width } = operation;
      if (kind === "register") return this.registerFor(cell, "out");
      if (kind === "load") {
        const word = cellPort(cell.name, "read_data");
        if (roleOf(this.scope, cell.name) === "sequential-memory") return word;
        // A group that read this itself would be expected to drive the address too.
        const wire = this.draft.addWire(`${cell.name}_read`, width);
        into.push(assign(wire.in, word));
        return wire.out;
      }
      const unit = this.addUnit(operation);
      const read = (input: Node): Atom =>
        into === this.logic ? this.read(input, this.schedule.timeOf(node)) : this.outputOf(input, outputs, into);
      if (isLogic(node)) into.push(...this.operands(operation, unit, read));
      return cellPort(unit, "out");
    });
  }

  /** Where the kernel finds a value in the cycle `time` of its iteration. */
  private read(node: Node, time: number): Atom {
    const { schedule, advancing } = this;
    const first = this.outputOf(node);
    const chain = memoized(this.copies, node, () => []);
    const count = schedule.copiesTo(node, time);
    while (chain.length < count) {
      const copy = this.draft.addRegister(`${(node as OnCell).cell.name}_d`, node.width);
      advancing.push(
        assign(copy.in, chain.at(-1)?.out ?? first),
        raise(copy.writeEnable, this.inSlot(schedule.heldUntil(node))),
      );
      chain.push(copy);
    }
    return chain[count - 1]?.out ?? first;
  }

  private access(memory: Cell, address: readonly Atom[], data?: Atom): Assignment[] {
    const port = (name: string): Port => cellPort(memory.name, name);
    return [
      ...addressPorts(this.scope, memory).map((name, dimension) => assign(port(name), address[dimension])),
      ...(roleOf(this.scope, memory.name) === "sequential-memory" ? [raise(port("content_en"))] : []),
      ...(data ? [assign(port("write_data"), data), raise(port("write_en"))] : []),
    ];
  }

  private write(cell: Cell, value: Atom): Assignment[] {
    return [assign(this.registerFor(cell, "in"), value), raise(this.registerFor(cell, "write_en"))];
  }

  private act(node: OnCell, time: number, assignments: readonly Assignment[]): void {
    const byOrigin = memoized(this.actions, time, () => new Map());
    const isNew = ({ target }: Assignment): boolean =>
      ![...byOrigin.values()].flat().some((other) => other.target.text === target.text && isAlways(other.guard));
    // A load and a store that share a cycle also share the address.
    for (const each of assignments.filter(isNew)) append(byOrigin, node.origin, each);
  }

  private place(node: OnCell): void {
    const time = this.schedule.timeOf(node);
    const read = (input: Node): Atom => this.read(input, time);
    if (isLogic(node)) return;
    if (node.kind === "commit") {
      this.act(node, time, this.write(node.cell, read(node.inputs[0])));
    } else if (node.kind === "multiply") {
      const { parent } = this.outputOf(node) as Port;
      const call = [...this.operands(node, parent, read), raise(cellPort(parent, "go"))];
      for (let cycle = 0; cycle < MULTIPLY_CYCLES; cycle++) this.act(node, time + cycle, call);
    } else {
      const data = node.kind === "store" ? read(node.inputs[node.inputs.length - 1]) : undefined;
      const conditions = node.outcomes?.map((isTrue, at) =>
        isTrue ? read(node.inputs[at]) : not(read(node.inputs[at])),
      );
      const assignments = this.access(node.cell, addressOf(node).map(read), data);
      this.act(
        node,
        time,
        assignments.map((each) => onlyWhen(each, allOf(conditions ?? []))),
      );
    }
  }

  private run(name: string, assignments: readonly Assignment[], origin?: Control, latency = 1): Control {
    const group = this.draft.addStaticGroup(
      origin?.kind === "enable" ? `${origin.group}_p` : name,
      latency,
      assignments,
    );
    return enable(group, undefined, origin?.span);
  }

  /** One interval. `valid` says of each stage whether an iteration is in it; there is no need to ask of a lone stage. */
  private kernel(valid: readonly Atom[]): Control {
    const { interval } = this.schedule;
    const slots = Array.from({ length: interval }, (_, slot) => {
      const stages = valid.flatMap((isValid, stage) => {
        const groups = Array.from(this.actions.get(stage * interval + slot) ?? [], ([origin, assignments]) =>
          this.run("step", assignments, origin),
        );
        if (groups.length === 0 || valid.length === 1) return groups;
        return [asStatic(ifThen(isValid, block(par, groups)))];
      });
      return stages.length > 0 ? block(par, stages) : this.run("wait", []);
    });
    const always = this.advancing.length > 0 ? [this.run("advance", this.advancing, undefined, interval)] : [];
    return block(par, [...always, block(seq, slots)]);
  }

  /** Flags that follow an iteration from stage to stage. They are all low again when the loop ends. */
  private stageFlags(first: Atom): Atom[] {
    const valid = [first];
    while (valid.length < this.schedule.stages) {
      const flag = this.draft.addRegister("valid");
      this.advancing.push(raise(flag.in, valid[valid.length - 1]), raise(flag.writeEnable, this.inSlot(-1)));
      valid.push(flag.out);
    }
    return valid;
  }

  private loop(original: While | Repeat): Control {
    const { stages, interval } = this.schedule;
    const common = { attributes: carriedTo("statement", original.attributes), span: original.span };
    if (original.kind === "while") {
      const valid = this.stageFlags(original.condition);
      const condition = this.draft.nameGuard("running", anyOf(valid));
      return { kind: "while", condition, body: this.kernel(valid), ...common };
    }
    const repeated = (first: Atom): Control =>
      asStatic<Repeat>({
        kind: "repeat",
        count: original.count + stages - 1,
        body: this.kernel(this.stageFlags(first)),
        ...common,
      });
    if (stages === 1) return repeated(HIGH);
    const draining = this.draft.addWire("draining");
    const phases = [
      this.run("feed", [], undefined, original.count * interval),
      this.run("drain", [raise(draining.in)], undefined, (stages - 1) * interval),
    ];
    return block(par, [block(seq, phases), repeated(this.draft.nameGuard("feeding", not(draining.out)))]);
  }

  /** The statements that bring the promoted words into their registers, or with `isStore` take them back. */
  private moveWords(isStore: boolean): Control[] {
    const moves = Array.from(this.schedule.iteration.promoted, ([memory, indices]) => {
      const [outputs, logic] = [new Map<Node, Atom>(), [] as Assignment[]];
      const address = indices.map((index) => this.outputOf(index, outputs, logic));
      if (isStore)
        return this.run("store_word", [...logic, ...this.access(memory, address, this.registerFor(memory, "out"))]);
      const [ask, keep] = [
        [...logic, ...this.access(memory, address)],
        this.write(memory, cellPort(memory.name, "read_data")),
      ];
      if (roleOf(this.scope, memory.name) === "combinational-memory") return this.run("load_word", [...ask, ...keep]);
      return block(seq, [this.run("load_word", ask), this.run("keep_word", keep)]);
    });
    return moves.length > 0 ? [block(par, moves)] : [];
  }

  /** `mayNotRun` says that the loop may have no iteration, and then a promoted word's address may be no address. */
  build(original: While | Repeat, mayNotRun: boolean): Control[] {
    for (const node of this.schedule.iteration.operations) this.place(node);
    for (const each of this.logic) this.draft.connect(each);
    const loop = this.loop(original);
    const statements = [...this.moveWords(false), loop, ...this.moveWords(true)];
    const needsTest = original.kind === "while" && mayNotRun && statements.length > 1;
    return needsTest ? [ifThen(original.condition, { ...seq(statements), span: original.span })] : statements;
  }
}
