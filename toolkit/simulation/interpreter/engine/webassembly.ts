/**
 * Runs the generated statements as WebAssembly. V8 runs new JavaScript twenty times slower than it can until it has
 * optimised it, which takes most of a run of 100,000 cycles. WebAssembly is near its full speed from the first cycle.
 */
import { encodeModule, Op, PAGE_BYTES, pushAccess, pushCall, pushConstant, Type } from "./binary-format.js";
import { type Engine, inChunks, type Memory, type Statements } from "./engine.js";
import { asFunctions, type Scope } from "./javascript.js";
import { Import, type Layout, LOCALS, Local, type Place, translate } from "./translate.js";

/** Node's types leave it out, and `node --jitless` has none. */
declare const WebAssembly:
  | {
      Memory: new (pages: { initial: number }) => { buffer: ArrayBuffer };
      Module: new (bytes: Uint8Array) => object;
      Instance: new (module: object, imports: object) => { exports: Record<keyof Engine, () => number> };
    }
  | undefined;

/** Both keep a module well within the limits that V8 sets on its imports and on the size of a function. */
const MOST_STATEMENTS = 50_000;
const LONGEST_STATEMENT = 20_000;
/** Moving more than this would double the memory that a large run needs. */
const MOST_BYTES = 2 ** 27;

const ARRAYS = ["v", "nv", "d", "e", "open", "again"] as const;

/** The words of the array `batch`: the cycles that it has run, and how many it may. */
const [RAN, LIMIT] = [0, 1];

type Table = Uint32Array | Int32Array;

/** Most bits are clear, so this many in a row are first tested together. */
const RUN = 6;

/** Opens a block that runs if `m` has any of these bits. */
function pushTest(bytes: number[], bits: number): void {
  bytes.push(Op.localGet, Local.m);
  pushConstant(bytes, bits);
  bytes.push(Op.i32And, Op.if, Type.none);
}

/** Builds the functions of a module. What has no translation stays JavaScript, and is called as an import. */
class Assembler {
  readonly untranslated: string[] = [];
  readonly functions: number[][] = [];

  constructor(private readonly layout: Layout) {}

  get imports(): number {
    return Object.keys(Import).length + this.untranslated.length;
  }

  /** Adds a function for each word of `bits`. Returns the address of each word, and the place of its function. */
  addChunks(bits: "d" | "e", statements: readonly string[]): [address: number, place: number][] {
    return inChunks(statements).map((chunk, word) => {
      const address = (this.layout.get(bits) as Place).offset + word * Int32Array.BYTES_PER_ELEMENT;
      const bytes = [...LOCALS, Op.i32Const, 0];
      pushAccess(bytes, Op.i32Load, address);
      bytes.push(Op.localSet, Local.m, Op.i32Const, 0, Op.i32Const, 0);
      pushAccess(bytes, Op.i32Store, address);
      chunk.forEach((each, bit) => {
        if (bit % RUN === 0) pushTest(bytes, (2 ** RUN - 1) << bit);
        pushTest(bytes, 1 << bit);
        if (each.length > LONGEST_STATEMENT || !translate(each, this.layout, bytes)) this.callJavaScript(each, bytes);
        bytes.push(Op.end);
        if (bit % RUN === RUN - 1 || bit === chunk.length - 1) bytes.push(Op.end);
      });
      bytes.push(Op.i32Const, 1, Op.end);
      return [address, this.functions.push(bytes) - 1];
    });
  }

  private callJavaScript(statements: string, bytes: number[]): void {
    bytes.push(Op.localGet, Local.m);
    pushCall(bytes, this.imports);
    bytes.push(Op.localSet, Local.m);
    this.untranslated.push(statements);
  }

  /** Adds one of an engine's two functions, and returns its index. All imports must be known by now, as they come first. */
  addSweep(chunks: readonly [address: number, place: number][]): number {
    const isBusy = 0;
    const bytes: number[] = [1, 1, Type.i32];
    for (const [address, place] of chunks) {
      bytes.push(Op.i32Const, 0);
      pushAccess(bytes, Op.i32Load, address);
      bytes.push(Op.if, Type.none);
      pushCall(bytes, this.imports + place);
      bytes.push(Op.localSet, isBusy, Op.end);
    }
    bytes.push(Op.localGet, isBusy, Op.end);
    return this.imports + this.functions.push(bytes) - 1;
  }

  /** Adds the loop of a batch, and returns its index. */
  addRun(update: number, edge: number, done: number): number {
    const bytes = [...LOCALS, Op.loop, Type.none];
    translate(`x = batch[${RAN}]<batch[${LIMIT}]&&!v[${done}]?1:0;`, this.layout, bytes);
    bytes.push(Op.localGet, Local.x, Op.i32WrapI64, Op.if, Type.none);
    pushCall(bytes, edge);
    bytes.push(Op.if, Type.none);
    translate(`batch[${RAN}] = batch[${RAN}]+1;`, this.layout, bytes);
    pushCall(bytes, update);
    // The branch passes the two `if`s, to the top of the loop.
    bytes.push(Op.drop, Op.br, 2, Op.end, Op.end, Op.end, Op.i32Const, 0, Op.end);
    return this.imports + this.functions.push(bytes) - 1;
  }
}

/** Cycles that run one after another without leaving WebAssembly, which counts them in `words`. */
class Batch {
  /** The cycle in which the current one began. */
  private start?: number;

  constructor(
    private readonly words: Table,
    private readonly memory: Memory,
  ) {}

  run(cycles: number, loop: () => unknown): void {
    this.start = this.memory.values.cycle;
    this.words[RAN] = 0;
    this.words[LIMIT] = Math.min(cycles, 2 ** 30);
    try {
      loop();
    } finally {
      this.setClock();
      this.start = undefined;
    }
  }

  private setClock(): void {
    if (this.start !== undefined) this.memory.values.cycle = this.start + this.words[RAN];
  }

  /** What statements get in place of the memory, so that a model sees the right cycle, and a suspect ends the batch. */
  standIns(): Scope {
    const { models, suspects } = this.memory;
    return {
      ...this.memory,
      models: models.map((model) => (values) => {
        this.setClock();
        return model(values);
      }),
      suspects: {
        push: (id) => {
          this.words[LIMIT] = 0;
          return suspects.push(id);
        },
      },
    };
  }
}

/**
 * An engine that carries on from `old`, and the copy of `old` that it works on. The arrays in `old.memories` are replaced
 * by their copies. Undefined, with nothing changed, if the design or the machine does not suit it. It can
 * `run` only if it is given the signal `done`.
 */
export function webAssemblyEngine(
  { updates, edges }: Statements,
  old: Memory,
  done?: number,
): [Engine, Memory] | undefined {
  const count = updates.length + edges.length;
  if (typeof WebAssembly === "undefined" || count > MOST_STATEMENTS) return undefined;
  const tables = new Map<string, Table>(ARRAYS.map((name) => [name, old[name]]));
  tables.set("batch", new Int32Array(2));
  old.memories.forEach((words, index) => {
    if (!Array.isArray(words)) tables.set(`memories[${index}]`, words);
  });
  const layout = new Map<string, Place>();
  let size = 0;
  for (const [name, table] of tables) {
    layout.set(name, { offset: size, isSigned: table instanceof Int32Array });
    size += table.byteLength;
  }
  if (size > MOST_BYTES) return undefined;

  const assembler = new Assembler(layout);
  const chunks = [assembler.addChunks("d", updates), assembler.addChunks("e", edges)];
  // Each call out of WebAssembly costs more than the statement would in JavaScript alone.
  if (assembler.untranslated.length > count / 4) return undefined;
  const [update, edge] = chunks.map((each) => assembler.addSweep(each));
  const exports = { update, edge, ...(done === undefined ? {} : { run: assembler.addRun(update, edge, done) }) };
  let heap: { buffer: ArrayBuffer };
  try {
    heap = new WebAssembly.Memory({ initial: Math.ceil(size / PAGE_BYTES) });
  } catch {
    // It reserves gigabytes of addresses, which `ulimit -v` may forbid.
    return undefined;
  }

  const moved = (name: string): Table => {
    const [table, { offset, isSigned }] = [tables.get(name) as Table, layout.get(name) as Place];
    const copy = new (isSigned ? Int32Array : Uint32Array)(heap.buffer, offset, table.length);
    copy.set(table);
    return copy;
  };
  const memory: Memory = { ...old, ...Object.fromEntries(ARRAYS.map((name) => [name, moved(name)])) };
  const { memories } = memory;
  memories.forEach((words, index) => {
    if (!Array.isArray(words)) memories[index] = moved(`memories[${index}]`) as Uint32Array;
  });
  const batch = new Batch(moved("batch"), memory);
  const seen = batch.standIns();
  const imports: ((argument: number) => number | boolean)[] = [];
  imports[Import.model] = (index) => seen.models[index](seen.values);
  imports[Import.suspect] = (id) => seen.suspects.push(id);
  const host = { ...imports.concat(asFunctions(assembler.untranslated, seen)), memory: heap };
  const bytes = encodeModule({ imports: assembler.imports, functions: assembler.functions, exports });
  const built = new WebAssembly.Instance(new WebAssembly.Module(bytes), { host }).exports;
  const run = done === undefined ? undefined : (cycles: number): void => batch.run(cycles, built.run);
  return [{ update: built.update, edge: built.edge, run }, memory];
}
