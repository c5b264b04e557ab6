/** `cell.name`, the component's own port `name`, or the hole `parent[name]` of a group or an fsm. */
export interface Port {
  readonly kind: "cell" | "own" | "hole";
  /** The cell, the group or the fsm; empty for an own port. */
  readonly parent: string;
  readonly name: string;
  /** The port as it is written. Equal text means the same port, so this is the key in every table. */
  readonly text: string;
}

export interface Literal {
  readonly kind: "literal";
  readonly width: number;
  readonly value: bigint;
  readonly text: string;
}

/** What an assignment or a comparison can read. */
export type Atom = Port | Literal;

export function cellPort(cell: string, name: string): Port {
  return { kind: "cell", parent: cell, name, text: `${cell}.${name}` };
}

export function ownPort(name: string): Port {
  return { kind: "own", parent: "", name, text: name };
}

export function hole(group: string, name: "go" | "done"): Port {
  return { kind: "hole", parent: group, name, text: `${group}[${name}]` };
}

export function literal(width: number, value: bigint | number): Literal {
  return { kind: "literal", width, value: BigInt(value), text: `${width}'d${value}` };
}

export const HIGH: Literal = literal(1, 1);
export const LOW: Literal = literal(1, 0);

/** The width of a counter that can hold `value`. */
export function bitsFor(value: number): number {
  return value.toString(2).length;
}
