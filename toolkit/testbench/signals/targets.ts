/** What a signal's handle stands for: a net or a variable, a word of an array, a part of either, or a parameter. */
import { derived } from "../../../compiler/ir/collections.js";
import type { Access } from "../building/built-design.js";
import { type Declaration, type DesignScope, isDriven } from "../building/hierarchy.js";
import type { CallSite } from "../call-site.js";
import { refuse } from "../errors.js";
import type { Simulation } from "../scheduling/simulation.js";
import { command, EDGE, type Edge, OP } from "../simulator/protocol.js";
import { type PackedType, type Part, packedType, vectorType } from "../verilog/packed-types.js";

/** A number, or bits that may be X or Z. */
export type Data = bigint | string;

/** Some of the bits of a net, a variable or a word. */
export interface Selection {
  readonly offset: number;
  readonly width: number;
}

export abstract class Target {
  /** The edge triggers made of it so far. */
  triggers = 0;
  /** Where the latest of them that has a stack trace was made. */
  tracedSite?: CallSite;

  constructor(
    readonly simulation: Simulation,
    readonly path: string,
    readonly width: number,
  ) {}

  abstract get type(): PackedType;
  /** The highest bit first. */
  abstract read(): string;
  abstract write(data: Data, selection?: Selection): void;
  /** Calls `fire` at the last of `count` edges. Gives a function that ends the wait. */
  abstract wait(edge: Edge, count: number, fire: () => void): () => void;

  /** With no data, it ends the force. */
  force(data?: Data): void {
    refuse(
      `cannot ${data === undefined ? "release" : "force"} ${this.path}: only a whole net or variable can be forced`,
    );
  }
}

/** The id by which the harness knows a signal, once that can serve an access to it. */
export function reach(simulation: Simulation, declaration: Declaration, access: Access, path: string): number {
  const obstacle = simulation.session.reach(declaration, access);
  return obstacle === undefined
    ? declaration.id
    : refuse(`cannot ${access === "watch" ? "await" : access} ${path}: ${obstacle}`);
}

const typesOf = derived((_: Simulation) => new Map<Declaration, PackedType>());

export function declaredType(simulation: Simulation, declaration: Declaration): PackedType {
  const { path, width, range } = declaration;
  const scopes: DesignScope[] = [simulation.design.top];
  for (const step of path.slice(1, -1)) {
    const member = scopes[scopes.length - 1].members.get(step);
    if (member?.kind === "scope") scopes.push(member.scope);
  }
  const parameter = (depth: number, name: string): bigint | undefined => {
    const member = scopes[depth - 1]?.members.get(name);
    if (member?.kind !== "constant" || /[xz]/.test(member.bits)) return undefined;
    // A parameter of 32 bits is most often an integer.
    return BigInt.asIntN(member.bits.length === 32 ? 32 : member.bits.length + 1, BigInt(`0b${member.bits}`));
  };
  const known = typesOf(simulation);
  const type = known.get(declaration) ??
    packedType(simulation.design.outline, path, width, parameter) ?? { ...vectorType(width), ...range };
  known.set(declaration, type);
  return type;
}

/** Finds the edges of `target` by looking at it whenever `whole`, which holds it, changes. */
export function waitWithin(
  whole: (onChange: () => void) => () => void,
  target: Target,
  edge: Edge,
  count: number,
  fire: () => void,
): () => void {
  let [last, left] = [target.read(), count];
  const look = (): void => {
    const bits = target.read();
    const isEdge = bits !== last && (edge === EDGE.change || bits === (edge === EDGE.rising ? "1" : "0"));
    last = bits;
    cancel();
    if (isEdge && --left === 0) fire();
    else cancel = whole(look);
  };
  let cancel = whole(look);
  return () => cancel();
}

/** A net or a variable. */
export class Vector extends Target {
  private readonly ids: Partial<Record<Access, number>> = {};

  constructor(
    simulation: Simulation,
    readonly declaration: Declaration,
  ) {
    super(simulation, declaration.path.join("."), declaration.width);
  }

  get type(): PackedType {
    return declaredType(this.simulation, this.declaration);
  }

  id(access: Access): number {
    this.ids[access] ??= reach(this.simulation, this.declaration, access, this.path);
    return this.ids[access];
  }

  read(): string {
    return this.simulation.connection.read(this.id("read"));
  }

  write(data: Data, selection?: Selection): void {
    const { declaration, simulation } = this;
    const id = this.id("write");
    this.checkDeposit(data, selection);
    simulation.edges.waves.delete(id);
    const isHeld = simulation.forced.has(id) && !declaration.isNet;
    simulation.write(isHeld ? command(OP.nothing) : writeCommand(id, 0, data, selection), () => `write ${this.path}`);
  }

  wait(edge: Edge, count: number, fire: () => void): () => void {
    return this.simulation.edges.wait(this.id("watch"), edge, count, fire).cancel;
  }

  override force(data?: Data): void {
    const [id, { simulation }] = [this.id("force"), this];
    if (data === undefined) {
      simulation.write(command(OP.release, id), () => `release ${this.path}`);
      simulation.forced.delete(id);
      return;
    }
    simulation.write(command(OP.force, id, 0, data), () => `force ${this.path}`);
    simulation.forced.add(id);
    simulation.edges.waves.delete(id);
  }

  /** $deposit, the only way in which Icarus writes a net, passes its value as a 32-bit integer. */
  checkDeposit(data: Data, selection?: Selection): void {
    const { width, path, declaration } = this;
    if (!declaration.isNet || isDriven(declaration)) return;
    const rest = selection && this.read();
    if (
      rest &&
      (width > 32 ||
        /[xz]/.test(rest.slice(0, -selection.offset - selection.width) + rest.slice(width - selection.offset)))
    )
      refuse(`cannot write a part of the net ${path}, as it has X or Z bits or over 32 bits`, "force() the whole net");
    if (typeof data === "string" || (width > 32 && data >= 2n ** 31n))
      refuse(`cannot write X, Z or a number this large to the net ${path}`, "use force() and release()");
  }
}

export function writeCommand(id: number, word: number, data: Data, selection?: Selection): string {
  const write = command(OP.write, id, word, data);
  return selection ? command(OP.select, id, selection.offset, BigInt(selection.width)) + write : write;
}

/** A bit, a slice, an element of a packed array or a field. */
export class Select extends Target {
  /** It is no `Select` itself. */
  readonly whole: Target;
  readonly offset: number;
  readonly type: PackedType;

  constructor(parent: Target, path: string, { offset, type }: Part) {
    super(parent.simulation, path, type.width);
    [this.whole, this.offset] = parent instanceof Select ? [parent.whole, parent.offset + offset] : [parent, offset];
    this.type = type;
  }

  read(): string {
    const end = this.whole.width - this.offset;
    return this.whole.read().slice(end - this.width, end);
  }

  write(data: Data): void {
    this.whole.write(data, this.width === this.whole.width ? undefined : this);
  }

  wait(edge: Edge, count: number, fire: () => void): () => void {
    return waitWithin((onChange) => this.whole.wait(EDGE.change, 1, onChange), this, edge, count, fire);
  }
}

/** A parameter. */
export class Constant extends Target {
  constructor(
    simulation: Simulation,
    path: string,
    private readonly bits: string,
  ) {
    super(simulation, path, bits.length);
  }

  get type(): PackedType {
    return vectorType(this.width);
  }

  read(): string {
    return this.bits;
  }

  write(): never {
    refuse(`cannot write ${this.path}: it is a parameter`, "set it with the option parameters");
  }

  wait(): never {
    refuse(`cannot await ${this.path}: it is a parameter`);
  }
}
