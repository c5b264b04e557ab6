/**
 * A matrix multiplier as an output-stationary systolic array. The rows of L flow right and the columns of T flow down,
 * each a cycle behind the one before, so the element at (r, c) meets the k-th pair of its dot product in cycle r + c + k.
 * The edges feed zeros at all other times, so an element needs no signal to say when to add.
 */
import { indexWidth } from "../builder/component.js";
import type { Builder, Cell, Component, ComponentBuilder, Memory, Value, Wires } from "../builder/interface.js";
import { library } from "../builder/library.js";
import { countRound, times } from "./counting.js";
import type { Generator } from "./generator.js";

const POST_OPERATIONS = ["relu", "relu-dynamic", "leaky-relu"] as const;
type PostOperation = (typeof POST_OPERATIONS)[number];

export interface SystolicParameters {
  readonly top_length: number;
  readonly top_depth: number;
  readonly left_length: number;
  readonly left_depth: number;
  readonly post_op?: PostOperation;
  readonly static?: boolean;
}

interface Shape {
  readonly rows: number;
  readonly columns: number;
  readonly depth: number;
  readonly post?: PostOperation;
}

const [MOST_LENGTH, MOST_DEPTH] = [128, 16_384];
const [WIDTH, FRACTION] = [32, 16];
const MULTIPLIER = library.std_fp_smult_pipe(WIDTH, WIDTH - FRACTION, FRACTION);
/** With `go` held, a multiplier is a pipeline of this many stages. */
const PRODUCT_CYCLES = 2;
/** 0.01, rounded down. */
const LEAK = 655;

/** The cycles from the last operands at the edges to the last word written. */
function drainCycles({ rows, columns, post }: Shape): number {
  return rows + columns - 1 + PRODUCT_CYCLES + (post === "leaky-relu" ? PRODUCT_CYCLES : 0);
}

/** The rows of L, the columns of T and the rows of the result, each with its name. */
function memoriesOf(
  owner: ComponentBuilder,
  { rows, columns, depth }: Shape,
  place: { ref: true } | { external: true },
): [string, Memory][][] {
  const family = (stem: string, count: number, words: number): [string, Memory][] =>
    times(count, (index) => [`${stem}${index}`, owner.memory(`${stem}${index}`, WIDTH, [words], place)]);
  return [family("l", rows, depth), family("t", columns, depth), family("out_mem_", rows, columns)];
}

type Element = Component<"top" | "left" | "clear", "bottom" | "right" | "sum">;

/** Each cycle of `go` moves it on by one step. */
function processingElement(builder: Builder): Element {
  const element = builder.component("processing_element", {
    inputs: { top: WIDTH, left: WIDTH, clear: 1 },
    outputs: { bottom: WIDTH, right: WIDTH, sum: WIDTH },
    latency: 1,
  });
  const { top, left, clear } = element.ports;
  const multiplier = element.cell("multiplier", MULTIPLIER);
  const [down, across, total] = ["down", "across", "total"].map((name) => element.register(name, WIDTH));
  const step = element.staticGroup("step", 1, (group) => {
    group.set(multiplier, { left, right: top, go: 1 });
    group.write(down, top);
    group.write(across, left);
    group.write(total, clear.select(0, total.out.add(multiplier.out)));
  });
  element.control(step);
  element.set(element.ports.bottom, down.out);
  element.set(element.ports.right, across.out);
  element.set(element.ports.sum, total.out);
  return element;
}

/** A walk along a memory. The index is 0 while it is not on. */
interface Sweep {
  readonly isOn: Value;
  readonly index: Value;
}

/** `first`, and then copies of it that each come a cycle later. */
function skewed(array: ComponentBuilder, step: Wires, name: string, first: Sweep, count: number): Sweep[] {
  const sweeps = [
    { isOn: array.wire(name, first.isOn), index: array.wire(`${name}_at`, first.isOn.select(first.index, 0)) },
  ];
  for (let delay = 1; delay < count; delay++) {
    const [isOn, index] = [
      array.register(`${name}_${delay}`, 1),
      array.register(`${name}_${delay}_at`, first.index.width),
    ];
    step.write(isOn, sweeps[delay - 1].isOn);
    step.write(index, sweeps[delay - 1].index);
    sweeps.push({ isOn: isOn.out, index: index.out });
  }
  return sweeps;
}

function postProcessed(array: ComponentBuilder, step: Wires, sum: Value, post?: PostOperation): Value {
  if (post === undefined) return sum;
  const isNegative = sum.slice(WIDTH - 1);
  if (post !== "leaky-relu") return isNegative.select(0, sum);
  const scale = array.cell("leak", MULTIPLIER);
  step.set(scale, { left: sum, right: isNegative.select(LEAK, array.constant(WIDTH, 2 ** FRACTION)), go: 1 });
  return scale.out;
}

/** Fills in `step`, which is one cycle of the whole array. `depth` is the length of the dot products. */
function wireArray(
  array: ComponentBuilder,
  step: Wires,
  element: Element,
  shape: Shape,
  time: Value,
  depth: Value,
): void {
  const { rows, columns, post } = shape;
  const [lefts, tops, results] = memoriesOf(array, shape, { ref: true }).map((family) =>
    family.map(([, memory]) => memory),
  );
  const reading = { isOn: time.lt(depth), index: time.resize(indexWidth(shape.depth)) };
  const reads = skewed(array, step, "reading", reading, Math.max(rows, columns));
  const edge = (memory: Memory, place: number): Value => reads[place].isOn.select(memory.at(reads[place].index), 0);
  // The first sum is whole once its last product has been made and added. Before that, the subtraction wraps.
  const column = time.sub(depth).sub(PRODUCT_CYCLES);
  const writing = { isOn: column.lt(columns), index: column.resize(indexWidth(columns)) };
  const postCycles = post === "leaky-relu" ? PRODUCT_CYCLES : 0;
  const writes = skewed(array, step, "writing", writing, rows + postCycles);
  const clear = array.wire("starting", time.eq(0));

  let above = tops.map(edge);
  for (let row = 0; row < rows; row++) {
    const cells: Cell<Element>[] = times(columns, (place) => array.cell(`pe_${row}_${place}`, element));
    const finished = array.cell(`finished_${row}`, library.std_wire(WIDTH));
    for (const [place, cell] of cells.entries()) {
      step.set(cell, {
        top: above[place],
        left: place === 0 ? edge(lefts[row], row) : cells[place - 1].right,
        clear,
        go: 1,
      });
      step.set(finished.in, cell.sum, writes[row].index.eq(place));
    }
    above = cells.map(({ bottom }) => bottom);
    const { isOn, index } = writes[row + postCycles];
    step.write(results[row].at(index), postProcessed(array, step, finished.out, post), isOn);
  }
}

/** Unless it `isFixed`, the array has the input `depth`, which may be anything up to the size of its memories. */
function systolicArray(builder: Builder, shape: Shape, isFixed: boolean): Component {
  const element = processingElement(builder);
  const cycles = shape.depth + drainCycles(shape);
  const array: Component = builder.component(
    "systolic_array",
    isFixed ? { latency: cycles } : { inputs: { depth: WIDTH } as Record<string, number> },
  );
  const time = array.register("cycle", indexWidth(cycles + 1));
  const depth = isFixed ? array.constant(time.out.width, shape.depth) : array.ports.depth.resize(time.out.width);
  const last = isFixed ? cycles - 1 : depth.add(drainCycles(shape) - 1);
  const step = array.staticGroup("step", 1, (group) => countRound(group, time, last));
  wireArray(array, step, element, shape, time.out, depth);
  if (isFixed) {
    array.control(array.repeat(cycles, step, { static: true }));
    return array;
  }
  // A loop on a register, with a static body, leaves no cycle between its rounds. The multipliers rely on that.
  const isRunning = array.register("running", 1);
  step.write(isRunning, time.out.ne(last));
  array.control(array.store(isRunning, 1, { static: true }), array.while(isRunning.out, step));
  return array;
}

export const systolic: Generator<SystolicParameters> = {
  name: "systolic",
  summary: "a systolic array that multiplies two matrices",
  parameters: {
    top_length: { flags: ["-tl", "--top-length"], kind: "number", meaning: "the columns of the result" },
    top_depth: { flags: ["-td", "--top-depth"], kind: "number", meaning: "the rows of the right-hand matrix" },
    left_length: { flags: ["-ll", "--left-length"], kind: "number", meaning: "the rows of the result" },
    left_depth: { flags: ["-ld", "--left-depth"], kind: "number", meaning: "the columns of the left-hand matrix" },
    post_op: { flags: ["-p", "--post-op"], kind: "text", meaning: POST_OPERATIONS.join(", "), isOptional: true },
    static: { flags: ["--fixed-dim"], kind: "switch", meaning: "build the depth into the array", isOptional: true },
  },
  build(builder, parameters) {
    const shape = {
      columns: parameters.integer("top_length", 1, MOST_LENGTH),
      depth: parameters.integer("top_depth", 1, MOST_DEPTH),
      rows: parameters.integer("left_length", 1, MOST_LENGTH),
      post: parameters.choice("post_op", POST_OPERATIONS),
    };
    const leftDepth = parameters.integer("left_depth", 1, MOST_DEPTH);
    if (leftDepth !== shape.depth)
      parameters.refuse("left_depth", `must equal top_depth, ${shape.depth}, but is ${leftDepth}`);
    const isFixed = parameters.truth("static", false);
    const array = systolicArray(builder, shape, isFixed);
    const main = builder.component("main");
    const refs = Object.fromEntries(memoriesOf(main, shape, { external: true }).flat());
    main.control(
      main.invoke(main.cell("array", array), isFixed ? {} : { depth: shape.depth }, { refs, static: isFixed }),
    );
    return builder.build();
  },
};
