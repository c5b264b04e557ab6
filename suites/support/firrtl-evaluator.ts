/** Runs the subset of FIRRTL that the back end writes, by FIRRTL's own rules. It shares no code with the compiler. */

interface Typed {
  /** Zero for a clock. */
  readonly width: number;
  read(): bigint;
}

/** What a primitive does: its outputs now, and for a clocked one the change that the next edge makes. */
export interface Behaviour {
  output(port: string): bigint;
  edge?(): () => void;
}

export type Models = (name: string, parameters: readonly number[], input: (port: string) => bigint) => Behaviour;

/** A port or a register. Of its connections whose conditions hold, the last one wins. */
interface Node extends Typed {
  readonly connections: { readonly conditions: readonly Typed[]; readonly source: Typed }[];
  compute(): bigint;
}

const COMPARISONS: Readonly<Record<string, (a: bigint, b: bigint) => boolean>> = {
  eq: (a, b) => a === b,
  neq: (a, b) => a !== b,
  lt: (a, b) => a < b,
  gt: (a, b) => a > b,
  leq: (a, b) => a <= b,
  geq: (a, b) => a >= b,
};

function check(holds: unknown, problem: string): asserts holds {
  if (!holds) throw new Error(`bad FIRRTL: ${problem}`);
}

function operation(name: string, [a, b]: readonly Typed[]): Typed {
  if (name === "asUInt") return { width: a.width || 1, read: a.read };
  if (name === "asClock" && a.width <= 1) return { width: 0, read: a.read };
  check(a.width > 0 && b?.width !== 0, `${name} of a clock`);
  if (name === "not") return { width: a.width, read: () => BigInt.asUintN(a.width, ~a.read()) };
  if (name in COMPARISONS) return { width: 1, read: () => BigInt(COMPARISONS[name](a.read(), b.read())) };
  check((name === "and" || name === "or") && a.width === 1 && b.width === 1, `${name} is not in the subset`);
  return { width: 1, read: name === "and" ? () => a.read() && b.read() : () => a.read() || b.read() };
}

export class FirrtlCircuit {
  private readonly modules = new Map<string, string[]>();
  private readonly nodes = new Map<string, Node>();
  private readonly edges: (() => () => void)[] = [];
  private readonly values = new Map<Node, bigint | undefined>();

  constructor(
    text: string,
    private readonly models: Models,
  ) {
    const [head, ...blocks] = text.replace(/ *;.*/g, "").split(/^ {4}(?=(?:ext)?module )/m);
    for (const block of blocks) {
      const [heading, ...lines] = block.split("\n").filter(Boolean);
      const name = /^\w+ ([A-Za-z_][\w$]*):$/.exec(heading)?.[1];
      check(name && !this.modules.has(name), heading);
      this.modules.set(name, lines);
    }
    this.instantiate(/^circuit (\S+):\n$/.exec(head)?.[1] ?? "", "");
  }

  /** Drives an input of the top module. */
  drive(port: string, read: () => bigint): void {
    this.node(port).connections.push({ conditions: [], source: { width: 1, read } });
    this.values.clear();
  }

  read(port: string): bigint {
    return this.node(port).read();
  }

  /** Has something outside the circuit take part in each edge. */
  clock({ edge }: Behaviour): void {
    if (edge) this.edges.push(edge);
  }

  step(): void {
    for (const change of this.edges.map((edge) => edge())) change();
    this.values.clear();
  }

  private node(path: string): Node {
    const node = this.nodes.get(path);
    check(node, `${path} is not declared`);
    return node;
  }

  private declare(path: string, width: number): Node {
    check(!this.nodes.has(path), `${path} is declared twice`);
    const node: Node = {
      width,
      connections: [],
      compute: () => {
        check(node.connections[0]?.conditions.length === 0, `${path} is not always driven`);
        const last = node.connections.findLast(({ conditions }) => conditions.every((each) => each.read() === 1n));
        return last?.source.read() ?? 0n;
      },
      read: () => {
        if (!this.values.has(node)) this.values.set(node, undefined).set(node, node.compute());
        const value = this.values.get(node);
        check(value !== undefined, `${path} depends on itself`);
        return value;
      },
    };
    this.nodes.set(path, node);
    return node;
  }

  private expression(text: string, prefix: string): Typed {
    const tokens = text.match(/UInt(?:<\d+>)?\(\d+\)|[\w$.]+\(?|\S/g) ?? [];
    const next = (): Typed => {
      const token = tokens.shift() ?? "";
      const [, width, digits] = /^UInt(?:<(\d+)>)?\((\d+)\)$/.exec(token) ?? [];
      if (digits) return { width: Number(width ?? BigInt(digits).toString(2).length), read: () => BigInt(digits) };
      if (!token.endsWith("(")) return this.node(prefix + token);
      const operands = [next()];
      while (tokens.shift() === ",") operands.push(next());
      return operation(token.slice(0, -1), operands);
    };
    const result = next();
    check(tokens.length === 0, text);
    return result;
  }

  private register(path: string, width: number, reset: Typed): void {
    const node = this.declare(path, width);
    const next = node.compute;
    let state = 0n;
    node.compute = () => state;
    this.edges.push(() => {
      const value = reset.read() ? 0n : next();
      return () => {
        state = value;
      };
    });
  }

  private instantiate(module: string, prefix: string): void {
    const lines = this.modules.get(module);
    check(lines, `there is no module ${module}`);
    const [conditions, parameters, outputs]: [Typed[], number[], string[]] = [[], [], []];
    let primitive: string | undefined;
    for (const line of lines) {
      conditions.length = line.search(/\S/) / 4 - 2;
      const [, kind, name, width] = /^ +(input|output|reg) ([\w$]+): (?:Clock|UInt<(\d+)>)/.exec(line) ?? [];
      const [first, second, ...rest] = line.trim().split(" ");
      if (kind === "output") outputs.push(name);
      if (kind === "reg")
        this.register(prefix + name, Number(width), this.node(prefix + /=> \((\w+), UInt\(0\)/.exec(line)?.[1]));
      else if (kind) this.declare(prefix + name, Number(width ?? 0));
      else if (second === "<=") {
        const [sink, source] = [this.node(prefix + first), this.expression(rest.join(" "), prefix)];
        check(sink.width === 0 ? source.width === 0 : source.width > 0 && source.width <= sink.width, line);
        sink.connections.push({ conditions: [...conditions], source });
      } else if (first === "when") {
        conditions.push(this.expression(line.trim().slice("when ".length, -1), prefix));
        check(conditions.at(-1)?.width === 1, line);
      } else if (first === "inst") {
        check(!this.nodes.has(prefix + second), `${second} is declared twice`);
        this.instantiate(rest[1], `${prefix}${second}.`);
      } else if (first === "defname") primitive = rest[0];
      else if (first === "parameter") parameters.push(Number(rest[1]));
      else check(line.endsWith(" is invalid"), line);
    }
    if (primitive === undefined) return;
    const behaviour = this.models(primitive, parameters, (port) => this.read(prefix + port));
    for (const name of outputs) {
      const node = this.node(prefix + name);
      node.compute = () => BigInt.asUintN(node.width, behaviour.output(name));
    }
    this.clock(behaviour);
  }
}
