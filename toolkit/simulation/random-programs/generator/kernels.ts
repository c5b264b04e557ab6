/**
 * Loop nests over memories, with bodies such as a front end writes. Addresses wrap, so accesses meet at
 * every distance, and trip counts go from none to more than a pipeline's depth.
 */
import { block, type Memory } from "./builder.js";
import { call, multiplier } from "./calls.js";
import { type Context, freeMemories, newMemory, outputOf, plainRegister, type Register } from "./context.js";
import { driveStore, fold, type Source, set } from "./groups.js";
import { continuously, Logic } from "./logic.js";
import { oddlyCounted, triangularNest } from "./triangles.js";

const SHAPES = [[4], [8], [8], [16], [2, 4], [4, 4]];

class Kernel {
  readonly memories: readonly Memory[];
  readonly temporaries: readonly Register[];
  /** The results that the body leaves in memories and multipliers. */
  readonly results: string[] = [];
  /** What the body's logic may use. It reads memories only through `access`. */
  private readonly inner: Context;
  /** The memories of which the loop mostly uses one word. */
  private readonly accumulators: readonly Memory[];
  /** Ways to address each memory. Using one again makes accesses to the very same word. */
  private readonly addresses = new Map<Memory, Source[][]>();

  /** While this is set, it is every access's index, and may be past the memory's end. */
  private unmasked?: string;

  /** The first of `indices` is the loop's own. */
  constructor(
    private readonly context: Context,
    private readonly indices: readonly string[],
  ) {
    const { builder } = context;
    const { random, width } = builder;
    const fresh = (): Memory => {
      const sizes = random.pick(SHAPES);
      const type = {
        kind: random.chance(0.05) ? ("dyn" as const) : random.pick(["seq", "seq", "comb"] as const),
        sizes,
        addressWidth: random.pick([4, 5]),
      };
      return newMemory(builder, type, "@external ");
    };
    const given = random.shuffled(freeMemories(context)).slice(0, 2);
    this.memories = builder.isEntry && random.chance(0.8) ? random.several(1, 3, fresh) : given;
    this.temporaries = random.several(2, 4, () => plainRegister(builder.cell("t", `std_reg(${width})`, "")));
    const own = this.temporaries.map(({ name }) => outputOf(name));
    const values = [
      ...own,
      ...own,
      ...own,
      ...indices.map((port) => ({ port, cells: [] })),
      random.pick(context.values),
    ];
    const registers = [...this.temporaries, ...(random.chance(0.3) ? [random.pick(context.registers)] : [])];
    this.accumulators = this.memories.filter(() => random.chance(0.3));
    this.inner = { ...context, values, registers, memories: [], units: [] };
  }

  private index(): Source {
    const { builder } = this.context;
    const { random } = builder;
    const [own, other] = [this.indices[0], random.pick(this.indices.slice(1))];
    const offset = builder.literal(random.between(0, 4));
    const [operator, data] = [random.pick(["std_add", "std_sub"]), `${random.pick(this.temporaries).name}.out`];
    return random.oneOf<Source>(
      [4, () => () => own],
      [5, () => (logic) => logic.binary(operator, own, offset)],
      [3, () => () => other],
      [1, () => () => offset],
      [1, () => (logic) => logic.binary(operator, other, own)],
      [1, () => (logic) => logic.binary("std_add", own, logic.binary(operator, own, offset))],
      [1, () => () => data],
    );
  }

  private access(logic: Logic, memory: Memory): string {
    const { random } = this.context.builder;
    const { name, type } = memory;
    if (this.unmasked) {
      const index = logic.lowBits(type.addressWidth, type.addressWidth, this.unmasked);
      for (const dimension of type.sizes.keys()) logic.drive(`${name}.addr${dimension}`, index);
      return name;
    }
    const known = this.addresses.get(memory) ?? [];
    const isFixed = this.accumulators.includes(memory) && random.chance(0.85);
    const fresh = (): Source[] => type.sizes.map(() => (isFixed ? () => this.indices[1] : this.index()));
    const address = known.length > 0 && random.chance(0.5) ? random.pick(known) : fresh();
    this.addresses.set(memory, [...known, address]);
    for (const [dimension, size] of type.sizes.entries()) {
      const index = logic.lowBits(Math.floor(Math.log2(size)), type.addressWidth, address[dimension](logic));
      logic.drive(`${name}.addr${dimension}`, index);
    }
    return name;
  }

  /** A group that takes one cycle, written as a dynamic one or as a static one. */
  private brief(logic: Logic, done: string): string {
    const { builder } = this.context;
    return `${builder.random.chance(0.8) ? builder.group("op", logic.lines, done) : builder.staticGroup("op", 1, logic.lines)};`;
  }

  write(register: Register, source: Source): string {
    const logic = new Logic(this.inner);
    logic.write(register, source(logic));
    return this.brief(logic, `${register.name}.done`);
  }

  private load(memory: Memory, into: Register): string {
    const { builder } = this.context;
    const data = `${memory.name}.read_data`;
    if (memory.type.kind === "comb") return this.write(into, (logic) => `${this.access(logic, memory)}.read_data`);
    this.results.push(data);
    const logic = new Logic(this.inner);
    logic.drive(`${this.access(logic, memory)}.content_en`, "1'd1");
    if (builder.random.chance(0.4))
      return block("seq", [this.brief(logic, `${memory.name}.done`), this.write(into, () => data)]);
    logic.drive(into.input, data);
    logic.drive(into.enable, `${memory.name}.done`);
    return `${builder.group("load", logic.lines, `${into.name}.done`)};`;
  }

  private store(memory: Memory): string {
    const logic = new Logic(this.inner);
    const name = this.access(logic, memory);
    const isUpdate = memory.type.kind === "comb" && this.context.builder.random.chance(0.5);
    driveStore(logic, memory, logic.mix(isUpdate ? `${name}.read_data` : logic.atom(), logic.expression()));
    return this.brief(logic, `${name}.done`);
  }

  private multiply(into: Register): string {
    const { builder } = this.context;
    const { text, value } = call(this.inner, { ...multiplier(builder), toleratesHeldGo: builder.random.chance(0.1) });
    this.results.push(value.port);
    return block("seq", [text, this.write(into, (logic) => logic.mix(value.port, logic.atom()))]);
  }

  private statement(depth: number): string {
    const { random } = this.context.builder;
    const [hasMemory, into] = [this.memories.length > 0, random.pick(this.inner.registers)];
    return random.oneOf(
      [hasMemory && 3, () => this.load(random.pick(this.memories), into)],
      [hasMemory && 9, () => this.store(random.pick(this.memories))],
      [6, () => this.multiply(into)],
      [6, () => this.write(into, (logic) => logic.mix(logic.expression(2), logic.atom()))],
      [3, () => this.write(into, (logic) => logic.atom())],
      [3 * depth, () => this.branch(depth - 1)],
      [hasMemory && depth, () => this.inRange(random.pick(this.memories))],
      [hasMemory && depth, () => this.branchOnWord(random.pick(this.memories))],
    );
  }

  private choice(test: Source, whenTrue: string[], whenFalse: string[]): string {
    const logic = new Logic({ ...this.inner, units: [] });
    const head = `if ${test(logic)} with ${this.context.builder.combGroup(logic.lines)}`;
    return `${block(head, whenTrue)} ${block("else", whenFalse)}`;
  }

  private branch(depth: number, test: Source = (logic) => logic.bit()): string {
    const { random } = this.context.builder;
    const arm = (least: number): string[] => random.several(least, 2, () => this.statement(depth));
    return this.choice(test, arm(1), arm(0));
  }

  /** A test on what a memory has just read, with no register between. */
  private branchOnWord(memory: Memory): string {
    if (memory.type.kind === "comb") return this.branch(0);
    const into = this.context.builder.random.pick(this.temporaries);
    const change = (): string[] => [this.write(into, (logic) => logic.mix(`${into.name}.out`, logic.atom()))];
    const test: Source = (logic) => logic.lowBits(1, 1, `${memory.name}.read_data`);
    return block("seq", [this.load(memory, into), this.choice(test, change(), [])]);
  }

  /** Accesses at an address that is in range only if the branch around them is taken. */
  private inRange(memory: Memory): string {
    const { builder } = this.context;
    const { random } = builder;
    builder.note("access in a branch of a loop");
    const index = random.pick(this.indices);
    this.unmasked = index;
    const accesses = random.several(1, 2, () =>
      random.chance(0.5) ? this.load(memory, random.pick(this.temporaries)) : this.store(memory),
    );
    this.unmasked = undefined;
    const limit = builder.literal(Math.min(...memory.type.sizes));
    return this.choice((logic) => logic.binary("std_lt", index, limit), accesses, []);
  }

  body(): string[] {
    const { random } = this.context.builder;
    const hasMemory = this.memories.length > 0;
    // Mostly each temporary is written before it is read, or one long recurrence would tie the iterations together.
    const start = this.temporaries.flatMap((register) => {
      if (hasMemory && random.chance(0.6)) return this.load(random.pick(this.memories), register);
      return random.chance(0.6) ? this.write(register, () => random.pick(this.indices)) : [];
    });
    const rest = random.several(1, 4, () => this.statement(2));
    if (!hasMemory) return [...start, ...rest];
    const last = random.pick(this.memories);
    return [...start, ...rest, this.store(last), ...(random.chance(0.3) ? [this.load(last, this.temporaries[0])] : [])];
  }
}

/** A loop on `counter`, from its first write on. `outer` is a small number that may set its trip count. */
function counted(
  context: Context,
  counter: Register,
  outer: string,
  trips: number,
  body: (step: string) => string[],
): string {
  const { builder } = context;
  const { random } = builder;
  const count = `${counter.name}.out`;
  const [first, stride] = [random.between(0, 2), random.pick([1, 1, 1, 2, 3])];
  const [isDown, isTriangular] = [random.chance(0.2), random.chance(0.3)];
  const last = first + stride * trips;
  const quiet = { ...context, memories: [], units: [] };
  const step = new Logic(quiet);
  step.write(counter, step.binary(isDown ? "std_sub" : "std_add", count, builder.literal(stride)));
  const statements = [block("seq", body(`${builder.group("step", step.lines, `${counter.name}.done`)};`))];
  const from = new Logic(quiet);
  from.write(counter, builder.literal(isDown ? last : first));
  const begin = `${builder.group("begin", from.lines, `${counter.name}.done`)};`;
  if (random.chance(0.15)) return block("seq", [begin, block(`repeat ${trips}`, statements)]);
  const isFixed = isDown || !isTriangular;
  const isSwapped = random.chance(0.3);
  const order = isDown === isSwapped ? "std_lt" : "std_gt";
  const test: Source = (logic) => {
    if (!isFixed) return logic.binary(random.pick(["std_lt", "std_le"]), count, outer);
    const [left, right] = [count, builder.literal(isDown ? first : last)];
    return logic.binary(random.pick([order, "std_neq"]), isSwapped ? right : left, isSwapped ? left : right);
  };
  const helper = new Logic(quiet);
  const condition = random.chance(0.3)
    ? continuously(quiet, test).port
    : `${test(helper)} with ${builder.combGroup(helper.lines)}`;
  const bound = isFixed && random.chance(0.5) ? `@bound(${trips}) ` : "";
  return block("seq", [begin, block(`${bound}while ${condition}`, statements)]);
}

export function loopNest(context: Context): string {
  const { builder } = context;
  const { random, width } = builder;
  if (random.chance(0.1)) return miscounted(context);
  if (random.chance(0.15)) return oddlyCounted(context);
  if (builder.isEntry && random.chance(0.35)) return triangularNest(context);
  builder.note("loop over memories");
  const [inner, outer] = ["i", "j"].map((stem) => plainRegister(builder.cell(stem, `std_reg(${width})`, "")));
  const row = `${outer.name}.out`;
  const kernel = new Kernel(context, [`${inner.name}.out`, row]);
  const body = (step: string): string[] => {
    // One protected cell is enough to keep a whole loop as it is.
    const { protectedShare } = builder;
    builder.protectedShare = 0.002;
    const statements = kernel.body();
    builder.protectedShare = protectedShare;
    return statements.toSpliced(random.chance(0.7) ? statements.length : random.between(0, statements.length), 0, step);
  };
  const loop = counted(context, inner, row, random.pick([0, 1, 2, 3, 5, 6, 8, 9]), body);
  const leftovers = [...[inner, ...kernel.temporaries].map(({ name }) => `${name}.out`), ...kernel.results];
  const isPerfect = random.chance(0.4);
  const reads = leftovers.filter(
    (port) => !isPerfect && random.chance(port.endsWith(".out") && !port.includes("mult") ? 0.25 : 0.06),
  );
  const rest = [loop, ...reads.map((port) => fold({ ...context, memories: [], units: [] }, () => port))];
  if (!isPerfect && random.chance(0.8))
    return block("seq", [set(context, outer, (logic) => logic.lowBits(3, width)), ...rest]);
  const nest = counted(context, outer, builder.literal(3), random.between(1, 3), (step) => [...rest, step]);
  if (random.chance(0.7)) return nest;
  return block("seq", [nest, fold({ ...context, memories: [], units: [] }, () => `${inner.name}.out`)]);
}

/** A short loop that looks counted, but whose counter is stepped twice, or set or stepped only sometimes. */
function miscounted(context: Context): string {
  const { builder } = context;
  const { random, width } = builder;
  const counter = plainRegister(builder.cell("i", `std_reg(${width})`));
  const count = `${counter.name}.out`;
  const fresh = (): Context => ({ ...context, memories: [], units: [] });
  const begin = (value: number): string => set(fresh(), counter, () => builder.literal(value));
  const step = (): string => set(fresh(), counter, (logic) => logic.binary("std_add", count, builder.literal(1)));
  const sometimes = (source: Source, statement: string): string =>
    block(`if ${continuously(context, source).port}`, [statement]);
  const skips = plainRegister(builder.cell("skip", "std_reg(1)"));
  const toggle = (): string => set(fresh(), skips, (logic) => logic.apply("std_not(1)", { in: `${skips.name}.out` }));
  const [start, steps] = random.oneOf<string[][]>(
    [1, () => [[begin(0)], [step(), step()]]],
    [1, () => [[begin(0), sometimes((logic) => logic.bit(), begin(2))], [step()]]],
    [1, () => [[begin(0)], [toggle(), sometimes(() => `${skips.name}.out`, step())]]],
  );
  const more = continuously(context, (logic) => logic.binary("std_lt", count, builder.literal(4))).port;
  return block("seq", [...start, block(`while ${more}`, [fold(fresh(), () => count), ...steps])]);
}
